#include "general/tree/tree.hpp"

#include "base/safe.hpp"
#include "base/vectorised.hpp"

namespace coverpack::general {

namespace {

// Lists the columns whose whole range would cost more than the room, the last first.
COVERPACK_VECTORISED size_t list_dear(const double* reduced, const double* lower, const double* upper,
                                      size_t count, double room, uint32_t* dear) {
    size_t found = 0;
    for (size_t j = count; j > 0;) {
        j -= lanes;
        const Pack price = load(reduced + j) * (load(upper + j) - load(lower + j));
        const PackBits is_dear = (price > room) | (price < -room);
        if (!(is_dear[0] | is_dear[1] | is_dear[2] | is_dear[3])) continue;
        for (size_t lane = lanes; lane-- > 0;)
            dear[found] = static_cast<uint32_t>(j + lane), found += is_dear[lane] != 0;
    }
    return found;
}

}  // namespace

Tree::Tree(const Matrix& matrix, const Judge& judge, PseudoCosts pseudo_costs, size_t memory,
           Monitor& monitor)
    : matrix_(matrix),
      judge_(judge),
      work_(monitor, 1, 200'000),
      simplex_(matrix, work_),
      pseudo_costs_(std::move(pseudo_costs)),
      memory_(memory) {}

void Tree::start(const Simplex::State& root) {
    simplex_.restore(root);
    is_at_node_ = true;
}

void Tree::set_cutoff(const Money& cutoff) { simplex_.set_cutoff(cutoff_ = cutoff); }

uint32_t Tree::spare_depth() const {
    for (size_t k = 0; k < depth_; ++k) {
        if (frames_[k].is_open && frames_[k].has_state) return static_cast<uint32_t>(depth_above_ + k);
    }
    return none;
}

void Tree::take_work_from(Tree& other) {
    depth_above_ = other.spare_depth();
    Frame& given = other.frames_[depth_above_ - other.depth_above_];
    if (frames_.empty()) frames_.emplace_back();
    frames_[0] = given;
    depth_ = open_ = 1;
    given.is_open = false, --other.open_;
    pseudo_costs_ = other.pseudo_costs_;
}

void Tree::run(uint64_t work) {
    for (const uint64_t end = work_.spent() + work; !finished() && work_.spent() < end;)
        is_at_node_ = is_at_node_ ? visit() : backtrack();
}

// True if it went on to a child.
bool Tree::visit() {
    ++nodes_;
    Simplex::Outcome outcome = simplex_.solve();
    if (depth_ > 0) learn(frames_[depth_ - 1].branch, frames_[depth_ - 1].objective);
    for (; outcome != Simplex::Outcome::cut_off; outcome = simplex_.solve()) {
        list_fractional();
        if (fractional_.empty() && try_rounding() && !simplex_.prove_bound()) return false;
        narrow_by_reduced_costs();
        const std::optional<Branch> branch = fractional_.empty() ? any_branch() : choose_branch();
        if (!branch) continue;
        if (branch->column == none) return try_rounding(), false;
        descend(*branch);
        return apply(*branch);
    }
    return false;
}

void Tree::descend(const Branch& branch) {
    if (depth_ == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth_];
    frame.branch = branch, frame.objective = simplex_.objective(), frame.is_open = true;
    frame.has_state = depth_ * simplex_.state().bytes() <= memory_;
    if (frame.has_state) frame.state = simplex_.state();
    if (++depth_ * sizeof(Frame) > work_.monitor().memory_limit() + (1 << 20)) throw std::bad_alloc();
    ++open_;
}

// Goes to the other side of the deepest open branch. False if that is plainly infeasible.
bool Tree::backtrack() {
    while (!frames_[depth_ - 1].is_open) --depth_;
    Frame& frame = frames_[depth_ - 1];
    frame.is_open = false, frame.branch.up = !frame.branch.up, --open_;
    size_t from = depth_ - 1;
    while (!frames_[from].has_state) --from;
    simplex_.restore(frames_[from].state);
    for (; from < depth_; ++from) {
        if (!apply(frames_[from].branch)) return false;
    }
    return true;
}

bool Tree::apply(const Branch& branch) {
    const bool is_possible = branch.up ? simplex_.narrow(branch.column, branch.split + 1, infinity)
                                       : simplex_.narrow(branch.column, 0, branch.split);
    return is_possible && propagate(branch.column);
}

// Follows a change of bounds through the rows that say what excludes or requires what.
bool Tree::propagate(uint32_t j) {
    queue_.assign(1, j);
    for (size_t next = 0; next < queue_.size() && next < 2 * matrix_.n; ++next) {
        for (const uint32_t row : matrix_.logical_rows[queue_[next]]) {
            if (!propagate_row(row)) return false;
        }
    }
    return true;
}

bool Tree::propagate_row(uint32_t row) {
    const double *lower = simplex_.lower(), *upper = simplex_.upper();
    double rise = matrix_.at_most[row], fall = -matrix_.at_least[row], widest = 0;
    for (const auto& [j, sign] : matrix_.rows[row]) {
        rise -= std::min(sign * lower[j], sign * upper[j]);
        fall += std::max(sign * lower[j], sign * upper[j]);
        widest = std::max(widest, upper[j] - lower[j]);
    }
    work_.spend(2 * matrix_.rows[row].size());
    if (rise < 0 || fall < 0) return false;
    if (widest <= std::min(rise, fall)) return true;
    for (const auto& [j, sign] : matrix_.rows[row]) {
        if (upper[j] - lower[j] <= std::min(rise, fall)) continue;
        if (!simplex_.narrow(j, upper[j] - (sign > 0 ? fall : rise), lower[j] + (sign > 0 ? rise : fall)))
            return false;
        queue_.push_back(j);
    }
    return true;
}

void Tree::narrow_by_reduced_costs() {
    const double *lower = simplex_.lower(), *upper = simplex_.upper(), *reduced = simplex_.reduced();
    const double room = safe::upper(simplex_.room(), 4);
    queue_.resize(matrix_.padded_n + 1);
    queue_.resize(list_dear(reduced, lower, upper, matrix_.padded_n, room, queue_.data()));
    // Fixing a parent changes its reduced cost and frees its children, so they are passed before it.
    for (const uint32_t j : queue_) {
        if (simplex_.is_attached(j)) continue;
        const double reach = std::floor(room / std::abs(reduced[j]));
        reduced[j] > 0 ? simplex_.narrow(j, 0, lower[j] + reach)
                       : simplex_.narrow(j, upper[j] - reach, infinity);
    }
    work_.spend(matrix_.n / 4 + 4 * queue_.size());
}

// True if the nearest whole point is a solution that matters.
bool Tree::try_rounding() {
    std::vector<double> values(matrix_.n);
    for (uint32_t j = 0; j < matrix_.n; ++j)
        values[j] =
            std::max(simplex_.lower()[j], std::min(std::round(simplex_.value(j)), simplex_.upper()[j]));
    work_.spend(10 * matrix_.program.base.size());
    std::optional<Candidate> candidate = judge_.judge(matrix_.program, values);
    if (!candidate || (best_ && !(candidate->cost < best_->cost))) return false;
    best_ = std::move(candidate);
    if (!(best_->cutoff < cutoff_)) return false;
    set_cutoff(best_->cutoff);
    return true;
}

void Tree::learn(const Branch& branch, double before) {
    if (branch.fraction == 0) return;
    const double room = std::max(0.0, simplex_.cutoff() - before);
    const double rise = std::clamp(simplex_.objective() - before, 0.0, 2 * room);
    pseudo_costs_.observe(branch.column, branch.up,
                          rise / (branch.up ? 1 - branch.fraction : branch.fraction));
}

}  // namespace coverpack::general
