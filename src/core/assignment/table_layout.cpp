// How a table's rows and options are laid out. The passes over them are in table.cpp.
#include "table.hpp"

namespace coverpack::assignment {
namespace {

constexpr int lanes = 8;
constexpr Table::Value unreachable = std::numeric_limits<Table::Value>::infinity();

// What an option adds to the excess: `move`, and then any part of `stretch`.
struct Span {
    int64_t move, stretch;

    int64_t least() const { return move + std::min<int64_t>(stretch, 0); }
    int64_t most() const { return move + std::max<int64_t>(stretch, 0); }
};

Span span_of(const Core::Cell& cell, const Lineup::Entry& entry, bool on) {
    if (on) return {entry.usually_on ? 0 : cell.size, entry.stretch};
    return {entry.usually_on ? -cell.size : 0, 0};
}

bool present(const Lineup::Stretch& stretch, const std::vector<State>& states) {
    return stretch.cell == Lineup::settled || states[stretch.cell] == State::on;
}

// How much excess the stretches can cancel within the allowance.
Int128 absorbed(const std::vector<Lineup::Stretch>& stretches, const std::vector<State>& states,
                double allowance) {
    Int128 total = 0;
    for (const Lineup::Stretch& stretch : stretches) {
        if (!present(stretch, states)) continue;
        const Int128 length = affordable(stretch.length, stretch.slope, allowance);
        total += length;
        if (length < stretch.length) break;
        allowance = std::max(0.0, allowance - stretch.slope * static_cast<double>(length));
    }
    return total;
}

}  // namespace

bool Table::build(const Core& core, const Lineup& lineup, const std::vector<State>& states,
                  size_t most_states) {
    if (!find_bands(core, lineup, states)) return false;
    choose_step(most_states);
    lay_out(core);
    fill_last_row(lineup, states);
    count_work();
    return true;
}

// Finds the range of each row in true quantities: what can be reached, and can still be cancelled.
bool Table::find_bands(const Core& core, const Lineup& lineup, const std::vector<State>& states) {
    excess_ = lineup.excess;
    entries_.clear();
    bands_.assign(1, {0, 0});
    for (const Lineup::Entry& entry : lineup.entries) {
        const State state = states[entry.cell];
        if (state == State::off) continue;
        const Core::Cell& cell = core.cells[entry.cell];
        if (state == State::on || entry.usually_on) excess_ += cell.size;
        if (state == State::on) continue;
        const Span off = span_of(cell, entry, false), on = span_of(cell, entry, true);
        entries_.push_back(&entry);
        const Band last = bands_.back();
        bands_.push_back(
            {std::max(last.low + off.move, -entry.fall), std::min(last.high + on.most(), entry.rise)});
    }
    Band needed{-absorbed(lineup.up, states, lineup.allowance) - excess_,
                absorbed(lineup.down, states, lineup.allowance) - excess_};
    for (size_t t = entries_.size();; --t) {
        Band& band = bands_[t];
        band = {std::max(band.low, needed.low), std::min(band.high, needed.high)};
        if (band.low > band.high) return false;
        if (t == 0) return true;
        const Lineup::Entry& entry = *entries_[t - 1];
        const Core::Cell& cell = core.cells[entry.cell];
        needed = {band.low - span_of(cell, entry, true).most(), band.high - span_of(cell, entry, false).move};
    }
}

void Table::choose_step(size_t most_states) {
    const Int128 widest_row = static_cast<int>(4096);
    Int128 widest = 0, total = 0;
    for (const Band& band : bands_) {
        widest = std::max(widest, band.high - band.low);
        total += band.high - band.low;
    }
    shift_ = 0;
    while (widest >> shift_ > widest_row || total >> shift_ > static_cast<Int128>(most_states)) ++shift_;
    const auto stretches = [](const Lineup::Entry* entry) { return entry->stretch != 0; };
    drift_ = shift_ > 0 && std::any_of(entries_.begin(), entries_.end(), stretches);
}

void Table::lay_out(const Core& core) {
    const size_t count = entries_.size();
    const auto origin = [&](size_t t) { return (bands_[t].low >> shift_) - (t > 0 ? drift_ : 0); };
    rows_.resize(count + 1);
    for (size_t t = 0; t <= count; ++t) {
        rows_[t] = {0, 0,
                    static_cast<int>((bands_[t].high >> shift_) + (t > 0 ? drift_ : 0) - origin(t)) + 1};
    }
    layers_.resize(count);
    size_t additions = 8;
    int after = lanes, before = 0, longest = 0;  // the padding that the row needs for the layer before it
    ptrdiff_t used = 0;
    for (size_t t = 0; t <= count; ++t) {
        int least = 0, most = 0;  // the moves of this layer's options
        if (t < count) {
            const Core::Cell& cell = core.cells[entries_[t]->cell];
            Layer& layer = layers_[t] = {entries_[t]->cell, cell.item, cell.cost, {}};
            const Int128 lowest = bands_[t + 1].low - bands_[t].high,
                         highest = bands_[t + 1].high - bands_[t].low;
            for (const bool on : {false, true}) {
                Option& option = layer.options[on];
                const Span span = span_of(cell, *entries_[t], on);
                if (span.most() < lowest || span.least() > highest) {
                    option.entry_cost = infinity;
                    continue;
                }
                const auto near = static_cast<int64_t>(std::clamp<Int128>(span.move, lowest, highest));
                const auto far =
                    static_cast<int64_t>(std::clamp<Int128>(span.move + span.stretch, lowest, highest));
                const Int128 length = std::abs(far - near);
                option.entry_cost = cell.slope * static_cast<double>(std::abs(near - span.move));
                option.first = static_cast<int>((Int128{near} >> shift_) + origin(t) - origin(t + 1));
                option.blur = (Int128{near} >> shift_) != -(Int128{-near} >> shift_);
                const auto steps = static_cast<int>(-(-length >> shift_));
                option.steps = far < near ? -steps : steps;
                if (steps > 0)
                    option.step_cost =
                        static_cast<Value>(cell.slope * static_cast<double>(std::abs(far - near)) / steps);
                least = std::min(least, option.first + std::min(option.steps, 0));
                most = std::max(most, option.first + option.blur + std::max(option.steps, 0));
                additions += steps > 0 ? 16 : 1;
            }
            before = std::max(before, most);
            after = std::max(after, rows_[t + 1].end - least - rows_[t].end + 2 * lanes);
        }
        rows_[t].zero = used + before;
        used = rows_[t].zero + rows_[t].end + after;
        longest = std::max(longest, before + rows_[t].end + after);
        before = -least;
        if (t < count) after = std::max(0, rows_[t].end + most - rows_[t + 1].end) + 2 * lanes;
    }
    ahead_.assign(used, unreachable);
    behind_.clear();
    for (auto& scratch : scratch_) scratch.resize(std::max<size_t>(scratch.size(), longest), unreachable);
    shrink_ = std::exp(-static_cast<double>(additions) * std::numeric_limits<Value>::epsilon());
}

// The last row holds what it costs to cancel the excess with the stretches of the cells that are on.
void Table::fill_last_row(const Lineup& lineup, const std::vector<State>& states) {
    const Row& row = rows_.back();
    Value* values = &ahead_[row.zero];
    const Int128 step = Int128{1} << shift_;
    // State s stands for an excess from lowest + s * step to highest + s * step.
    const Int128 middle = excess_ + ((bands_.back().low >> shift_) - drift_) * step;
    const Int128 lowest = middle - drift_ * step, highest = middle + (drift_ + 1) * step - 1;
    const auto clamped = [&](Int128 state) {
        return static_cast<int>(std::clamp<Int128>(state, 0, row.end));
    };
    std::fill(values + clamped(-(highest >> shift_)), values + clamped((-lowest >> shift_) + 1), 0);

    // Goes outwards from the state at `start`, whose excess is `excess` in size.
    const auto walk = [&](const std::vector<Lineup::Stretch>& stretches, Value* start, int direction,
                          Int128 excess) {
        Int128 covered = 0;
        double paid = 0;
        int state = clamped((-excess >> shift_) + 1);
        for (auto stretch = stretches.begin(); stretch != stretches.end() && state < row.end; ++stretch) {
            if (!present(*stretch, states)) continue;
            const int end = clamped(((covered + stretch->length - excess) >> shift_) + 1);
            const double first = paid + stretch->slope * static_cast<double>(excess + state * step - covered);
            const double rise = std::ldexp(stretch->slope, shift_);
            for (int k = state; k < end; ++k)
                start[direction * k] = static_cast<Value>(first + rise * (k - state));
            state = std::max(state, end);
            covered += stretch->length;
            paid += stretch->slope * static_cast<double>(stretch->length);
        }
    };
    walk(lineup.down, values, 1, lowest);
    walk(lineup.up, values + row.end - 1, -1, -(highest + (row.end - 1) * step));
}

void Table::count_work() {
    work_ = 20;
    for (size_t t = 0; t < layers_.size(); ++t) {
        int passes = 1;
        for (const Option& option : layers_[t].options) {
            passes += option.blur;
            for (int steps = std::abs(option.steps); steps > 0; steps /= 2) ++passes;
        }
        work_ += passes * (4 + (rows_[t].end - rows_[t].begin) / 32);
    }
}

}  // namespace coverpack::assignment
