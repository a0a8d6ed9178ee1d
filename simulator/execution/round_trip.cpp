#include "simulator/execution/round_trip.hpp"

#include "models/algebra/linear.hpp"

namespace jplt {
namespace {

Matrix chosen_rows(const Matrix& X, const Positions& rows) {
  Matrix chosen(X.field(), rows.size(), X.columns());
  for (std::size_t i = 0; i < rows.size(); ++i) std::memcpy(chosen.bytes(i), X.bytes(rows[i]), X.stride());
  return chosen;
}

Matrix decoder_of(const Demand& demand, const Queries& sent) {
  const Field& field = demand.field();
  const Positions known = known_columns(demand, sent.parts);
  const auto& given = sent.each[0].query.decoder;
  if (given && known.empty()) return *given;
  const Matrix G = sent.stacked().query.G;
  if (given) {
    // The user takes off what the protocol's decoder leaves of the known messages.
    return beside(*given,
                  scale_columns(take_columns(*given * G, known), Elements(known.size(), field.neg(1))));
  }
  const Matrix held =
      stack(G, spread(Matrix::identity(field, known.size(), known.size()), known, G.columns()));
  const Matrix wanted = wanted_parts(demand, sent.parts);
  return solve_left(held, wanted).value_or(Matrix(field, wanted.rows(), held.rows()));
}

}  // namespace

Matrix cut_into_parts(const Matrix& X, std::size_t parts) {
  const std::size_t length = (X.columns() + parts - 1) / parts;
  Matrix cut(X.field(), X.rows() * parts, length);
  for (std::size_t k = 0; k < X.rows(); ++k) {
    for (std::size_t n = 0; n < X.columns(); ++n)
      cut.unchecked_set(k * parts + n / length, n % length, X.unchecked_get(k, n));
  }
  return cut;
}

RoundTrip::RoundTrip(const Demand& demand, const Queries& sent)
    : support_(demand.W),
      parts_(sent.parts),
      known_(known_columns(demand, sent.parts)),
      decoder_(decoder_of(demand, sent)),
      user_(decoder_),
      plain_(demand.V) {
  servers_.reserve(sent.each.size());
  for (const ServerQuery& one : sent.each) servers_.emplace_back(one.query.G);
}

RoundTrip::Result RoundTrip::run(const Matrix& X) const {
  const Matrix cut = parts_ > 1 ? cut_into_parts(X, parts_) : Matrix();
  const Matrix& held = parts_ > 1 ? cut : X;
  Result result{{}, {}, false};
  for (const Multiplier& server : servers_) result.Y.push_back(server(held));
  if (result.Y.size() == 1 && known_.empty()) {
    result.Z = user_(result.Y[0]);
  } else {
    Matrix all = result.Y[0];
    for (std::size_t n = 1; n < result.Y.size(); ++n) all = stack(all, result.Y[n]);
    result.Z = user_(stack(all, chosen_rows(held, known_)));
  }
  if (parts_ > 1) {
    const Matrix parts = result.Z;
    result.Z = Matrix(X.field(), parts.rows() / parts_, X.columns());
    for (std::size_t l = 0; l < result.Z.rows(); ++l) {
      for (std::size_t n = 0; n < X.columns(); ++n)
        result.Z.unchecked_set(l, n,
                               parts.unchecked_get(l * parts_ + n / parts.columns(), n % parts.columns()));
    }
  }
  result.correct = result.Z == plain_(chosen_rows(X, support_));
  return result;
}

}  // namespace jplt
