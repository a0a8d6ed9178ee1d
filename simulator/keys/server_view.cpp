#include "simulator/keys/server_view.hpp"

#include <bit>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/packed.hpp"

namespace jplt {
namespace {

std::uint64_t first_word(std::size_t rows, bool literal, std::size_t blocks) {
  return rows | std::uint64_t{literal} << 24 | blocks << 25;
}

std::uint64_t eight_bytes(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// Over q <= 16 an entry takes half a byte: one row fills a word, or two rows do if they are short.
std::size_t packed_words(std::size_t rows, std::size_t columns) {
  return columns <= 8 ? (rows + 1) / 2 : rows;
}

void pack_rows(const std::uint8_t* row, std::size_t stride, std::size_t rows, std::size_t columns,
               std::uint64_t* words) {
  if (columns > 8) {
    for (; rows > 0; --rows, row += stride) *words++ = eight_bytes(row) | eight_bytes(row + 8) << 4;
    return;
  }
  for (; rows > 1; rows -= 2, row += 2 * stride) *words++ = eight_bytes(row) | eight_bytes(row + stride) << 4;
  if (rows == 1) *words = eight_bytes(row);
}

void write_block(Matrix block, bool literal, Key& key) {
  if (!literal) reduce(block);
  write_entries(block, key);
}

}  // namespace

ServerView& ServerView::add(const Matrix& block, bool literal) {
  rows = stack(rows, block);
  blocks.push_back({block.rows(), literal});
  return *this;
}

ServerView& ServerView::add(const Query& query, View view) {
  if (query.aborted) return *this;
  const bool literal = is_seen_literally(query, view);
  if (query.block_rows.empty()) return add(query.G, literal);
  rows = stack(rows, query.G);
  for (const std::size_t count : query.block_rows) blocks.push_back({count, literal});
  return *this;
}

ServerView& ServerView::add_masks(const std::optional<Masks>& masks, bool literal) {
  if (!masks) return *this;
  blocks.push_back({});  // tells "no masks" from an abort
  for (const Matrix& mask : *masks) add(mask, literal);
  return *this;
}

void write_header(const ServerView& server_view, Key& key) {
  const bool single = server_view.blocks.size() == 1;
  key.push_back(first_word(server_view.rows.rows(), single && server_view.blocks[0].literal,
                           server_view.blocks.size()));
  if (single) return;
  for (const ServerView::Block& block : server_view.blocks)
    key.push_back(first_word(block.rows, block.literal, 0));
}

void write_entries(const Matrix& a, Key& key) {
  if (a.field().order() <= 16 && a.columns() <= 16) {
    const std::size_t start = key.size();
    key.resize(start + packed_words(a.rows(), a.columns()));
    return pack_rows(a.bytes(0), a.stride(), a.rows(), a.columns(), key.data() + start);
  }
  const auto bits = static_cast<unsigned>(std::bit_width(a.field().order() - 1));
  unsigned filled = 64;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < a.columns(); ++j, filled += bits) {
      if (filled + bits > 64) {
        key.push_back(0);
        filled = 0;
      }
      key.back() |= a(i, j) << filled;
    }
  }
}

void write_key(const ServerView& server_view, Key& key) {
  write_header(server_view, key);
  std::size_t first = 0;
  for (const ServerView::Block& block : server_view.blocks) {
    write_block(take_rows(server_view.rows, first, block.rows), block.literal, key);
    first += block.rows;
  }
}

void write_key(const Query& query, View view, Key& key) {
  if (query.aborted) return key.push_back(first_word(0, false, 0));
  if (!query.block_rows.empty())
    return write_key(ServerView(query.G.field(), query.G.columns()).add(query, view), key);
  const bool literal = is_seen_literally(query, view);
  key.push_back(first_word(query.G.rows(), literal, 1));
  write_block(query.G, literal, key);
}

void CodeBatch::reduce() { field_->reduce_many(*field_, bytes_.data(), rows_, span(), span() * capacity); }

std::size_t CodeBatch::write_key(std::size_t i, std::uint64_t* key) const {
  key[0] = first_word(rows_, false, 1);
  pack_rows(&bytes_[span() * i], span() * capacity, rows_, columns_, key + 1);
  return 1 + packed_words(rows_, columns_);
}

Key key_of(const ServerView& server_view) {
  Key key;
  write_key(server_view, key);
  return key;
}

Count basis_count(const ServerView& server_view) {
  Count count = 1;
  std::size_t first = 0;
  for (const ServerView::Block& block : server_view.blocks) {
    count *= full_rank_count(server_view.rows.field().order(),
                             rank(take_rows(server_view.rows, first, block.rows)), block.rows);
    first += block.rows;
  }
  return count;
}

}  // namespace jplt
