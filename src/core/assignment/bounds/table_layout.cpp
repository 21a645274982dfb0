// How a table's rows and options are laid out. The passes over them are in table.cpp.
#include "assignment/bounds/table.hpp"
#include "base/statistics.hpp"

namespace coverpack::assignment {
namespace {

// What an option adds to the excess: `move`, and then any part of `stretch`.
struct Span {
    int64_t move, stretch;

    int64_t least() const { return move + std::min<int64_t>(stretch, 0); }
    int64_t most() const { return move + std::max<int64_t>(stretch, 0); }
};

Span span_of(const CellCore::Cell& cell, const LayerOrder::Entry& entry, bool on) {
    if (on) return {entry.usually_on ? 0 : cell.size, entry.stretch};
    return {entry.usually_on ? -cell.size : 0, 0};
}

bool present(const CellCore::Stretch& stretch, const std::vector<State>& states) {
    return stretch.cell == CellCore::settled || states[stretch.cell] == State::on;
}

// How much excess the stretches can cancel within the allowance.
Int128 absorbed(const std::vector<CellCore::Stretch>& stretches, const std::vector<State>& states,
                double allowance) {
    Int128 total = 0;
    for (const CellCore::Stretch& stretch : stretches) {
        if (!present(stretch, states)) continue;
        const Int128 length = affordable(stretch.length, stretch.slope, allowance);
        total += length;
        if (length < stretch.length) break;
        allowance = std::max(0.0, allowance - stretch.slope * static_cast<double>(length));
    }
    return total;
}

}  // namespace

bool Table::build(const CellCore& core, const LayerOrder& order, const std::vector<State>& states,
                  size_t most_states, const Monitor& monitor) {
    if (!find_bands(core, order, states)) return false;
    choose_step(order.fine_step, most_states, monitor);
    layers_.clear();
    for (size_t t = 0; t < entries_.size(); ++t) {
        const CellCore::Cell& cell = core.cells[entries_[t]->cell];
        layers_.push_back({entries_[t]->cell,
                           cell.item,
                           cell.cost,
                           {make_option(cell, t, false), make_option(cell, t, true)}});
    }
    place_rows();
    fill_last_row(order, states);
    // A layer adds its cost and up to 15 parts of a stretch, and the last row a cost for each stretch.
    shrink_ =
        safe::lower(1, static_cast<double>(16 * layers_.size() + order.up.size() + order.down.size() + 8));
    count_work();
    return true;
}

// Finds the range of each row in true quantities: what can be reached, and can still be cancelled.
bool Table::find_bands(const CellCore& core, const LayerOrder& order, const std::vector<State>& states) {
    excess_ = order.excess;
    entries_.clear();
    bands_.assign(1, {0, 0});
    for (const LayerOrder::Entry& entry : order.entries) {
        const State state = states[entry.cell];
        if (state == State::off) continue;
        const CellCore::Cell& cell = core.cells[entry.cell];
        if (state == State::on || entry.usually_on) excess_ += cell.size;
        if (state == State::on) continue;
        const Span off = span_of(cell, entry, false), on = span_of(cell, entry, true);
        entries_.push_back(&entry);
        const Band last = bands_.back();
        bands_.push_back(
            {std::max(last.low + off.move, -entry.fall), std::min(last.high + on.most(), entry.rise)});
    }
    Band needed{-absorbed(order.up, states, order.allowance) - excess_,
                absorbed(order.down, states, order.allowance) - excess_};
    for (size_t t = entries_.size();; --t) {
        Band& band = bands_[t];
        band = {std::max(band.low, needed.low), std::min(band.high, needed.high)};
        if (band.low > band.high) return false;
        if (t == 0) return true;
        const LayerOrder::Entry& entry = *entries_[t - 1];
        const CellCore::Cell& cell = core.cells[entry.cell];
        needed = {band.low - span_of(cell, entry, true).most(), band.high - span_of(cell, entry, false).move};
    }
}

void Table::choose_step(double fine_step, size_t most_states, const Monitor& monitor) {
    Int128 widest = 0, total = 0;
    for (const Band& band : bands_) {
        widest = std::max(widest, band.high - band.low);
        total += band.high - band.low;
    }
    const Settings& settings = monitor.settings();
    const auto exceeds = [&](Int128 width, size_t most) {
        return width >> shift_ > static_cast<Int128>(most);
    };
    shift_ = 0;
    if (starts(Method::coarse_tables, monitor, exceeds(widest, settings.exact_table_width))) {
        const bool forced = settings.forces(Method::coarse_tables);
        while (exceeds(widest, settings.coarse_table_width) && (forced || std::ldexp(2, shift_) <= fine_step))
            ++shift_;
    }
    while (exceeds(widest, settings.most_table_width) || exceeds(total, most_states)) ++shift_;
    const auto stretches = [](const LayerOrder::Entry* entry) { return entry->stretch != 0; };
    drift_ = shift_ > 0 && std::any_of(entries_.begin(), entries_.end(), stretches);
}

// The move, in steps, that a row's state 0 stands for.
Int128 Table::origin(size_t row) const { return (bands_[row].low >> shift_) - (row > 0 ? drift_ : 0); }

// The part of an option that can lead from its row's band into the next, in steps. A whole stretch may be
// rounded either way at no more than its true cost. Some best solution stretches only one cell in part: hence
// the drift.
Table::Option Table::make_option(const CellCore::Cell& cell, size_t layer, bool on) const {
    const Int128 lowest = bands_[layer + 1].low - bands_[layer].high,
                 highest = bands_[layer + 1].high - bands_[layer].low;
    const Span span = span_of(cell, *entries_[layer], on);
    Option option;
    if (span.most() < lowest || span.least() > highest) {
        option.entry_cost = infinity;
        return option;
    }
    const auto near = static_cast<int64_t>(std::clamp<Int128>(span.move, lowest, highest));
    const auto far = static_cast<int64_t>(std::clamp<Int128>(span.move + span.stretch, lowest, highest));
    const int64_t length = std::abs(far - near);
    const auto down = [&](Int128 quantity) { return quantity >> shift_; };
    const auto up = [&](Int128 quantity) { return -(-quantity >> shift_); };
    option.entry_cost = cell.slope * static_cast<double>(std::abs(near - span.move));
    option.first = static_cast<int>(down(near) + origin(layer) - origin(layer + 1));
    option.blur = down(near) != up(near);
    option.steps = static_cast<int>(far < near ? -up(length) : up(length));
    if (length > 0) option.step_cost = cell.slope * static_cast<double>(length) / std::abs(option.steps);
    return option;
}

// Gives each row its place, with room on both sides for the reads of the layers before and after it.
void Table::place_rows() {
    rows_.resize(bands_.size());
    for (size_t t = 0; t < rows_.size(); ++t) {
        rows_[t] = {0, 0,
                    static_cast<int>((bands_[t].high >> shift_) + (t > 0 ? drift_ : 0) - origin(t)) + 1};
    }
    const auto least = [](const Layer& layer) {
        return std::min({0, layer.options[0].least(), layer.options[1].least()});
    };
    const auto most = [](const Layer& layer) {
        return std::max({0, layer.options[0].most(), layer.options[1].most()});
    };
    size_t used = 0, longest = 0;
    for (size_t t = 0; t < rows_.size(); ++t) {
        int before = 0, end = rows_[t].end;
        if (t > 0)
            before = -least(layers_[t - 1]), end = std::max(end, rows_[t - 1].end + most(layers_[t - 1]));
        if (t < layers_.size())
            before = std::max(before, most(layers_[t])),
            end = std::max(end, rows_[t + 1].end - least(layers_[t]));
        const size_t length = before + end + 2 * lanes;
        rows_[t].zero = static_cast<ptrdiff_t>(used) + before;
        used += length;
        longest = std::max(longest, length);
    }
    size_ = used, has_behind_ = false;
    clear_margins(ahead_);
    for (std::vector<double>& scratch : scratch_) scratch.resize(std::max(scratch.size(), longest), infinity);
}

// The last row holds what it costs to cancel the excess with the stretches of the cells that are on.
void Table::fill_last_row(const LayerOrder& order, const std::vector<State>& states) {
    const Row& row = rows_.back();
    double* values = &ahead_[row.zero];
    const Int128 step = Int128{1} << shift_;
    // State s stands for an excess from lowest + s * step to highest + s * step.
    const Int128 middle = excess_ + origin(layers_.size()) * step;
    const Int128 lowest = middle - drift_ * step, highest = middle + (drift_ + 1) * step - 1;
    const auto clamped = [&](Int128 state) {
        return static_cast<int>(std::clamp<Int128>(state, 0, row.end));
    };
    std::fill(values + clamped(-(highest >> shift_)), values + clamped((-lowest >> shift_) + 1), 0);

    // Goes outwards from the state at `start`, whose excess is `excess` in size.
    const auto walk = [&](const std::vector<CellCore::Stretch>& stretches, double* start, int direction,
                          Int128 excess) {
        Int128 covered = 0;
        double paid = 0;
        int state = clamped((-excess >> shift_) + 1);
        for (auto stretch = stretches.begin(); stretch != stretches.end() && state < row.end; ++stretch) {
            if (!present(*stretch, states)) continue;
            const int end = clamped(((covered + stretch->length - excess) >> shift_) + 1);
            const double first = paid + stretch->slope * static_cast<double>(excess + state * step - covered);
            const double rise = std::ldexp(stretch->slope, shift_);
            for (int k = state; k < end; ++k) start[direction * k] = first + rise * (k - state);
            state = std::max(state, end);
            covered += stretch->length;
            paid += stretch->slope * static_cast<double>(stretch->length);
        }
    };
    walk(order.down, values, 1, lowest);
    walk(order.up, values + row.end - 1, -1, -(highest + (row.end - 1) * step));
}

void Table::count_work() {
    work_ = 20;
    for (size_t t = 0; t < layers_.size(); ++t) {
        int passes = 1;
        for (const Option& option : layers_[t].options) {
            passes += option.blur;
            for (int steps = std::abs(option.steps); steps > 0; steps /= 2) ++passes;
        }
        work_ += passes * (4 + (rows_[t].end - rows_[t].begin) / 24);
    }
}

}  // namespace coverpack::assignment
