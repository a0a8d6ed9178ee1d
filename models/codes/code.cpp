#include "models/codes/code.hpp"

#include <fmt/format.h>

#include "models/algebra/linear.hpp"
#include "models/codes/code_run.hpp"
#include "models/codes/padded.hpp"
#include "models/mds.hpp"

namespace jplt {
namespace {

template <class Operation>
[[gnu::always_inline]] inline Messages combined_sets(CodeRun& run, const MessagesValue& x,
                                                     const MessagesValue& y, Operation operation) {
  const bool varies = x.varies || y.varies;
  return x.known && y.known ? run.add(operation(x.set, y.set), varies) : run.add_blank(varies);
}

template <class Test>
bool compared_sets(const Placed<Messages>& a, const Messages& b, Test test) {
  CodeRun& run = CodeRun::of(a.value);
  const MessagesValue& x = run[a.value];
  const MessagesValue& y = run[b];
  run.examine(x, a.at);
  run.examine(y, a.at);
  return x.known && y.known ? test(x.set, y.set) : run.guess();
}

bool is_everything(const CodeRun& run, const MessagesValue& messages) {
  return !messages.varies && messages.known && messages.size == run.shape.K;
}

/// No word of the MDS code fits in the messages of the other, so the two meet only in 0.
bool outweighs(const CodeRun& run, const CodeValue& mds, const CodeValue& other) {
  return mds.mds && run.messages_of(other).size + mds.dimension <= run.messages_of(mds).size;
}

template <class Cut>
Code restricted(const Code& code, const Messages& keep, const char* name, Place at, Cut cut) {
  CodeRun& run = CodeRun::of(code);
  const CodeValue& x = run[code];
  const MessagesValue& on = run.messages_of(x);
  const MessagesValue& kept = run[keep];
  run.examine(x, at);
  run.examine(kept, at);
  const CodeFacts facts{.side = x.side, .varies = x.varies || kept.varies};
  if (on.known && kept.known && !kept.set.lies_in(on.set)) {
    run.refuse(facts.varies, fmt::format("{}: {} of the messages to keep are not the code's; pad() it first",
                                         name, (kept.set - on.set).size()));
  }
  if (!(on.known && kept.known) && &on != &kept && !is_everything(run, on)) run.skip_fallible();
  return x.known && kept.known ? run.add(facts, keep, cut(x.basis, kept.set)) : run.add_blank(facts, keep);
}

}  // namespace

// The size of W is the same in all runs, and no linear map can change that.
std::size_t Messages::size(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const MessagesValue& x = run[*this];
  run.require(x.sized);
  if (!run.is_given(*this)) run.examine(x, at);
  return x.size;
}

Code Messages::space(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const MessagesValue& x = run[*this];
  run.examine(x, at);
  const CodeFacts facts{
      .side = {}, .varies = x.varies, .holds = is_everything(run, x) ? ~std::uint64_t{0} : 0};
  if (!x.known) return run.add_blank(facts, *this, x.sized ? std::optional(x.size) : std::nullopt);
  return run.add(facts, *this, padded::space(run.field, x.set, run.shape.K));
}

Positions Messages::columns(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const MessagesValue& x = run[*this];
  run.require(x.known);
  run.note_break(BreakingStep::order, at);
  run.examine(x, at);
  return x.set.members();
}

// All messages stay all messages, whatever is added, so that a sum with a mask on them is known to be on them
// too.
Messages operator|(const Messages& a, const Messages& b) {
  CodeRun& run = CodeRun::of(a);
  const MessagesValue& x = run[a];
  const MessagesValue& y = run[b];
  if (&x == &y || is_everything(run, x)) return a;
  if (is_everything(run, y)) return b;
  return combined_sets(run, x, y, std::bit_or());
}

Messages operator&(const Messages& a, const Messages& b) {
  CodeRun& run = CodeRun::of(a);
  return combined_sets(run, run[a], run[b], std::bit_and());
}

Messages operator-(const Messages& a, const Messages& b) {
  CodeRun& run = CodeRun::of(a);
  return combined_sets(run, run[a], run[b], std::minus());
}

bool operator==(Placed<Messages> a, Placed<Messages> b) {
  return compared_sets(a, b.value, [](const MessageSet& x, const MessageSet& y) { return x == y; });
}

bool operator<=(Placed<Messages> a, Placed<Messages> b) {
  return compared_sets(a, b.value, [](const MessageSet& x, const MessageSet& y) { return x.lies_in(y); });
}

Messages Code::messages() const {
  const CodeRun& run = CodeRun::of(*this);
  return run.messages_handle(run[*this]);
}

std::size_t Code::dimension() const {
  CodeRun& run = CodeRun::of(*this);
  run.require(run[*this].sized);
  return run[*this].dimension;
}

bool Code::is_mds(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const CodeValue& x = run[*this];
  if (x.represents_all) return true;
  run.examine(x, at);
  if (!x.known) return run.guess();
  return x.mds || jplt::is_mds(padded::cut(x.basis, run.messages_of(x).set));
}

Messages Code::support(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const CodeValue& x = run[*this];
  run.examine(x, at);
  return x.known ? run.add(padded::support(x.basis), x.varies) : run.add_blank(x.varies);
}

Code Code::dual(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const CodeValue& x = run[*this];
  const MessagesValue& on = run.messages_of(x);
  run.examine(x, at);
  const CodeFacts facts{.side = x.side.opposite(),
                        .varies = x.varies,
                        .holds = x.checks ? CodeFacts::demand_bit : 0,
                        .checks = (x.holds & CodeFacts::demand_bit) != 0,
                        .faithful = x.faithful,
                        .mds = x.mds};
  if (!x.known) {
    return run.add_blank(facts, messages(),
                         x.sized && on.sized ? std::optional(on.size - x.dimension) : std::nullopt);
  }
  CodeValue& checks = run.next_code(facts, run.messages_handle(x));
  // Every outcome of the coins runs the protocol again from the start, on the same demand.
  if (x.leads && x.faithful && x.basis.packed() != nullptr) {
    checks.basis = run.remembered_dual(x.basis, on.set);
  } else {
    padded::write_dual(x.basis, on.set, checks.basis);
  }
  return run.add(checks);
}

Code Code::pad(const Messages& more) const {
  CodeRun& run = CodeRun::of(*this);
  const CodeValue& x = run[*this];
  const Messages on = messages() | more;
  if (&run[on] == &run.messages_of(x)) return *this;
  // Its words stay fixed by the masks, and a linear map must keep them; but its messages may not.
  if (!x.varies && run[on].varies) run.note_meeting(x, {});
  const CodeFacts facts{.side = x.side,
                        .varies = x.varies || run[on].varies,
                        .holds = x.holds,
                        .checks = x.checks,
                        .leads = x.leads};
  if (x.known && run[on].known) return run.add(facts, on, Matrix(x.basis));
  return run.add_blank(facts, on, x.sized ? std::optional(x.dimension) : std::nullopt);
}

Code Code::puncture(const Messages& keep, Place at) const {
  return restricted(*this, keep, "puncture", at, padded::puncture);
}

Code Code::shorten(const Messages& keep, Place at) const {
  return restricted(*this, keep, "shorten", at, padded::shorten);
}

Matrix Code::rows(Place at) const {
  CodeRun& run = CodeRun::of(*this);
  const CodeValue& x = run[*this];
  run.require(x.known);
  run.note_break(BreakingStep::rows, at);
  if (x.represents_all) run.examine(x, at);
  return row_space(padded::cut(x.basis, run.messages_of(x).set));
}

// The two bases are kept as they are where they can be, with the demand's first, which makes the decoder
// plain.
Code operator+(Placed<Code> a, Placed<Code> b) {
  CodeRun& run = CodeRun::of(a.value);
  if (run[b.value].leads) std::swap(a.value, b.value);
  const CodeValue& x = run[a.value];
  const CodeValue& y = run[b.value];
  CodeFacts facts{.side = run.meet(x, y, a.at),
                  .varies = x.varies || y.varies,
                  .holds = x.holds | y.holds,
                  .checks = x.checks && y.checks};
  const Messages on = a.value.messages() | b.value.messages();
  if (!x.known || !y.known) return run.add_blank(facts, on);
  Matrix both = stack(x.basis, y.basis);
  if (outweighs(run, x, y) || outweighs(run, y, x) || rank(both) == both.rows()) {
    facts.leads = x.leads;
    return run.add(facts, on, std::move(both));
  }
  return run.add(facts, on, row_space(both));
}

Code operator&(Placed<Code> a, Placed<Code> b) {
  CodeRun& run = CodeRun::of(a.value);
  const CodeValue& x = run[a.value];
  const CodeValue& y = run[b.value];
  const CodeFacts facts{.side = run.meet(x, y, a.at),
                        .varies = x.varies || y.varies,
                        .holds = x.holds & y.holds,
                        .checks = x.checks || y.checks};
  const Messages on = a.value.messages() | b.value.messages();
  if (!x.known || !y.known) return run.add_blank(facts, on);
  return run.add(facts, on, padded::intersection(x.basis, y.basis));
}

bool operator<=(Placed<Code> a, Placed<Code> b) {
  CodeRun& run = CodeRun::of(a.value);
  const CodeValue& x = run[a.value];
  const CodeValue& y = run[b.value];
  run.meet(x, y, a.at);
  return x.known && y.known ? spans(y.basis, x.basis) : run.guess();
}

bool operator==(Placed<Code> a, Placed<Code> b) {
  CodeRun& run = CodeRun::of(a.value);
  const CodeValue& x = run[a.value];
  const CodeValue& y = run[b.value];
  run.meet(x, y, a.at);
  return x.known && y.known ? x.dimension == y.dimension && spans(y.basis, x.basis) : run.guess();
}

}  // namespace jplt
