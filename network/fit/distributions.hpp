#pragma once

#include <cstddef>
#include <cstdint>

namespace channel::network {

/// P(X <= x) for a Beta variable, at any positive shape.
double beta_cdf(double x, double alpha, double beta);

/// P(X = count) for a Poisson variable.
double poisson_probability(std::int64_t count, double mean);

/// P(X >= x) for a chi-squared variable; the degrees of freedom need not be whole.
double chi_squared_tail(double x, double degrees_of_freedom);

/// P(D >= distance) for the two-sided Kolmogorov-Smirnov distance of `count` draws from a known continuous
/// law.
double kolmogorov_tail(double distance, std::size_t count);

/// The t with P(T <= t) = probability: a 95% interval of a mean of n values is
/// +- student_t_quantile(0.975, n - 1) s / sqrt(n). NaN unless 0 < probability < 1 and the degrees are
/// positive.
double student_t_quantile(double probability, double degrees_of_freedom);

}  // namespace channel::network
