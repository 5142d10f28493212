#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace channel::network {

/// A list of sets of nodes, one bit per node.
class NodeSets {
 public:
  using Word = std::uint64_t;
  static constexpr std::size_t kWordBits = 64;

  NodeSets(std::size_t sets, std::size_t nodes)
      : words_((nodes + kWordBits - 1) / kWordBits), sets_(sets), bits_(sets * words_) {}

  std::size_t size() const { return sets_; }
  std::size_t words() const { return words_; }
  Word* operator[](std::size_t set) { return bits_.data() + set * words_; }
  const Word* operator[](std::size_t set) const { return bits_.data() + set * words_; }

  void add_empty_set() { bits_.resize(++sets_ * words_); }
  void insert(std::size_t set, std::size_t node) { (*this)[set][node / kWordBits] |= bit(node); }
  void erase(std::size_t set, std::size_t node) { (*this)[set][node / kWordBits] &= ~bit(node); }

  bool is_empty(std::size_t set) const {
    Word any = 0;
    for (std::size_t word = 0; word < words_; ++word) any |= (*this)[set][word];
    return any == 0;
  }

  /// Calls visit(node) for each node in word number `word` of a set.
  template <typename Visit>
  static void for_each(Word members, std::size_t word, Visit visit) {
    for (; members != 0; members &= members - 1) {
      visit(word * kWordBits + static_cast<std::size_t>(std::countr_zero(members)));
    }
  }

  /// Calls visit(node) for each node that is in both sets.
  template <typename Visit>
  void for_each_common(const Word* first, const Word* second, Visit visit) const {
    for (std::size_t word = 0; word < words_; ++word) for_each(first[word] & second[word], word, visit);
  }

 private:
  static Word bit(std::size_t node) { return Word{1} << (node % kWordBits); }

  std::size_t words_;
  std::size_t sets_;
  std::vector<Word> bits_;
};

}  // namespace channel::network
