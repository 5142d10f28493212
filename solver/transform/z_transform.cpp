#include "solver/transform/z_transform.hpp"

namespace channel::solver {

ZTransform::ZTransform(const Grid& grid, Range blocks)
    : grid_(grid),
      blocks_(blocks),
      fft_(grid.nz),
      kz_(grid.nz),
      omega_y_(grid.nz),
      velocity_rows_(grid.nz),
      vorticity_rows_(grid.nz),
      omega_y_rows_(grid.nz) {
  for (int mode = 0; mode < grid.nz; ++mode) {
    kz_[mode] = grid.kz(mode - 1);
    omega_y_rows_[mode] = &omega_y_[mode];
  }
}

void ZTransform::to_points(std::span<const PlanePiece> pieces, HalfTransformed out) {
  velocity_rows_[0] = vorticity_rows_[0] = zero_.data();
  for (int block = 0; block < blocks_.size(); ++block) {
    locate(pieces, block);
    Prefetch::Cursor ahead = look_ahead(pieces, block + 1, true);
    const Lanes kx = block_kx(grid_, blocks_.begin + block);
    for (int mode = 1; mode < grid_.nz; ++mode) {
      const ComplexLanes* velocity = velocity_rows_[mode];
      omega_y_[mode] = times_i(kz_[mode] * velocity[0] - kx * velocity[2]);
    }
    fft_.to_points(omega_y_rows_.data(), 0, out.line(block, 4), ahead);
    for (int field = 0; field < kVelocityFields; ++field) {
      fft_.to_points(velocity_rows_.data(), field, out.line(block, field), ahead);
    }
    fft_.to_points(vorticity_rows_.data(), 0, out.line(block, 3), ahead);
    fft_.to_points(vorticity_rows_.data(), 1, out.line(block, 5), ahead);
  }
}

void ZTransform::to_modes(HalfTransformed in, std::span<const PlanePiece> pieces) {
  velocity_rows_[0] = discarded_.data();
  for (int block = blocks_.size() - 1; block >= 0; --block) {
    locate(pieces, block);
    Prefetch::Cursor ahead = look_ahead(pieces, block - 1, false);
    for (int field = 0; field < kVelocityFields; ++field) {
      fft_.to_modes(in.line(block, field), velocity_rows_.data(), field, ahead);
    }
  }
}

void ZTransform::locate(std::span<const PlanePiece> pieces, int block) {
  for (const PlanePiece& piece : pieces) {
    std::ptrdiff_t column = std::ptrdiff_t{block} * piece.rows.size();
    for (int row = piece.rows.begin; row < piece.rows.end; ++row, ++column) {
      velocity_rows_[row + 1] = piece.velocity + kVelocityFields * column;
      vorticity_rows_[row + 1] = piece.vorticity + kVorticityFields * column;
    }
  }
}

Prefetch::Cursor ZTransform::look_ahead(std::span<const PlanePiece> pieces, int block, bool vorticity_too) {
  if (block < 0 || block == blocks_.size()) return {};
  prefetch_.clear();
  for (const PlanePiece& piece : pieces) {
    const int rows = piece.rows.size();
    const std::ptrdiff_t column = std::ptrdiff_t{block} * rows;
    prefetch_.add(piece.velocity + kVelocityFields * column, kVelocityFields * rows);
    if (vorticity_too) prefetch_.add(piece.vorticity + kVorticityFields * column, kVorticityFields * rows);
  }
  return prefetch_.start();
}

}  // namespace channel::solver
