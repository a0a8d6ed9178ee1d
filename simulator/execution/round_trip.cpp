#include "simulator/execution/round_trip.hpp"

#include "models/algebra/linear.hpp"

namespace jplt {
namespace {

Matrix decoder_of(const Demand& demand, const Query& sent) {
  if (sent.decoder) return *sent.decoder;
  return solve_left(sent.G, demand.U).value_or(Matrix(demand.field(), demand.V.rows(), sent.G.rows()));
}

}  // namespace

RoundTrip::RoundTrip(const Demand& demand, const Query& sent)
    : support_(demand.W),
      decoder_(decoder_of(demand, sent)),
      server_(sent.G),
      user_(decoder_),
      plain_(demand.V) {}

RoundTrip::Result RoundTrip::run(const Matrix& X) const {
  Result result{server_(X), {}, false};
  result.Z = user_(result.Y);
  Matrix wanted(X.field(), support_.size(), X.columns());
  for (std::size_t i = 0; i < support_.size(); ++i)
    std::memcpy(wanted.bytes(i), X.bytes(support_[i]), X.stride());
  result.correct = result.Z == plain_(wanted);
  return result;
}

}  // namespace jplt
