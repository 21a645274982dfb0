#include "general/program/reduction.hpp"

namespace coverpack::general {
namespace {

constexpr int most_passes = 8;

struct Activity {
    Int128 least = 0, most = 0;
    Int128 widest = 0;  // the most that one column can change it

    void add(Int128 value, double lower, double upper) {
        const Int128 low = value * whole(value > 0 ? lower : upper),
                     high = value * whole(value > 0 ? upper : lower);
        least += low, most += high;
        widest = std::max(widest, high - low);
    }
};

Int128 common_divisor(const std::vector<Entry>& entries) {
    Int128 divisor = 0;
    for (size_t k = 0; k < entries.size() && divisor != 1; ++k) {
        for (Int128 other = magnitude(entries[k].value); other != 0; std::swap(divisor, other))
            divisor -= floor_divide(divisor, other) * other;
    }
    return std::max<Int128>(divisor, 1);
}

class Reducer {
  public:
    Reducer(const Program& program, Box box, WorkCounter& work)
        : program_(program),
          lower_(std::move(box.lower)),
          upper_(std::move(box.upper)),
          filled_(std::move(box.filled)),
          is_filled_(lower_.size()),
          work_(work) {
        for (const uint32_t j : filled_) is_filled_[j] = true;
    }

    std::optional<Program> run() {
        for (int pass = 0; pass < most_passes && changed_; ++pass) {
            if (!follow_parents()) return {};
            changed_ = false;
            for (const Constraint& row : program_.rows) {
                if (!propagate(row)) return {};
            }
        }
        if (!follow_parents()) return {};
        keep_columns();
        for (const Constraint& row : program_.rows) {
            if (!keep_row(row)) return {};
        }
        return std::move(reduced_);
    }

  private:
    // Only a bound that fixes a column is worth another pass.
    void narrow(uint32_t j, double lower, double upper) {
        if (lower <= lower_[j] && upper >= upper_[j]) return;
        lower_[j] = std::max(lower_[j], lower), upper_[j] = std::min(upper_[j], upper);
        changed_ |= lower_[j] >= upper_[j] || lower_[j] == 1;
    }

    bool follow_parents() {
        work_.spend(lower_.size());
        for (uint32_t j = 0; j < lower_.size(); ++j) {
            const Column& column = program_.columns[j];
            if (column.parent == none) continue;
            narrow(j, is_filled_[j] ? column.width * lower_[column.parent] : 0,
                   column.width * upper_[column.parent]);
            if (lower_[j] > 0) narrow(column.parent, std::ceil(lower_[j] / column.width), infinity);
        }
        return std::equal(lower_.begin(), lower_.end(), upper_.begin(), std::less_equal<>());
    }

    bool propagate(const Constraint& row) {
        work_.spend(2 * row.entries.size());
        Activity activity;
        for (const uint32_t k : row.entries) {
            const Entry& entry = program_.entries[k];
            if (upper_[entry.column] != 0)
                activity.add(entry.value, lower_[entry.column], upper_[entry.column]);
        }
        const Int128 rise = row.at_most - activity.least, fall = activity.most - row.at_least;
        if (rise < 0 || fall < 0 || row.at_least > row.at_most) return false;
        if (activity.widest <= std::min(rise, fall)) return true;
        for (const uint32_t k : row.entries) {
            const auto [j, value] = program_.entries[k];
            if (!is_open(j)) continue;
            const Int128 size = magnitude(value), reach = size * whole(upper_[j] - lower_[j]);
            const Int128 up = value > 0 ? rise : fall, down = value > 0 ? fall : rise;
            narrow(j, down < reach ? upper_[j] - nearest(floor_divide(down, size)) : 0,
                   up < reach ? lower_[j] + nearest(floor_divide(up, size)) : infinity);
            if (lower_[j] > upper_[j]) return false;
        }
        return true;
    }

    bool is_open(uint32_t j) const { return lower_[j] < upper_[j]; }

    // A child that is fixed above 0 stays while its parent is open, to keep the link.
    bool stays_child(uint32_t j) const {
        const uint32_t parent = program_.columns[j].parent;
        return parent != none && !is_filled_[j] && is_open(parent) &&
               upper_[j] > program_.columns[j].width * lower_[parent];
    }

    void keep_columns() {
        reduced_.settled = program_.settled;
        reduced_.base = program_.base;
        place_.assign(lower_.size(), none);
        shift_ = lower_;
        size_t open = 0;
        for (uint32_t j = 0; j < lower_.size(); ++j) {
            if (stays_child(j)) shift_[j] = shift_[program_.columns[j].parent] = 0;
            open += is_open(j);
        }
        for (const uint32_t j : filled_)
            shift_[j] = program_.columns[j].width * shift_[program_.columns[j].parent];
        reduced_.followers = program_.followers;
        reduced_.columns.reserve(open), reduced_.rows.reserve(std::min(program_.rows.size(), open));
        reduced_.entries.reserve(program_.entries.size() * open / std::max<size_t>(lower_.size(), 1));
        for (uint32_t j = 0; j < lower_.size(); ++j) {
            const Column& column = program_.columns[j];
            if (shift_[j] != 0)
                reduced_.settled += times(column.cost, shift_[j]), reduced_.base[column.origin] += shift_[j];
            if (is_filled_[j])
                join_parent(column);
            else if (upper_[j] > shift_[j])
                keep_column(j);
        }
        if (!filled_.empty()) entry_of_.assign(reduced_.columns.size(), none);
    }

    void join_parent(const Column& child) {
        reduced_.followers.push_back({child.origin, program_.columns[child.parent].origin, child.width});
        if (place_[child.parent] != none)
            reduced_.columns[place_[child.parent]].cost += times(child.cost, child.width);
    }

    // Adds what a row has of filled children to the entries of their parents.
    void join_entries(const Constraint& row) {
        for (uint32_t k = 0; k < kept_.size(); ++k) entry_of_[kept_[k].column] = k;
        for (const uint32_t k : row.entries) {
            const auto& [j, value] = program_.entries[k];
            const uint32_t parent = is_filled_[j] ? place_[program_.columns[j].parent] : none;
            if (parent == none) continue;
            if (entry_of_[parent] == none)
                entry_of_[parent] = static_cast<uint32_t>(kept_.size()), kept_.push_back({parent, 0});
            kept_[entry_of_[parent]].value += value * whole(program_.columns[j].width);
        }
        for (const Entry& entry : kept_) entry_of_[entry.column] = none;
        const auto is_zero = [](const Entry& entry) { return entry.value == 0; };
        kept_.erase(std::remove_if(kept_.begin(), kept_.end(), is_zero), kept_.end());
    }

    void keep_column(uint32_t j) {
        place_[j] = static_cast<uint32_t>(reduced_.columns.size());
        Column& column = reduced_.columns.emplace_back(program_.columns[j]);
        if (stays_child(j)) {
            column.width = std::min(column.width, upper_[j]);
            column.upper = column.width * upper_[column.parent];
            column.parent = place_[column.parent];
        } else {
            column.lower = lower_[j] - shift_[j], column.upper = upper_[j] - shift_[j];
            column.parent = none, column.width = 0;
        }
    }

    bool keep_row(const Constraint& row) {
        work_.spend(2 * row.entries.size());
        Int128 settled = 0;
        kept_.clear(), kept_.reserve(std::min<size_t>(row.entries.size(), reduced_.columns.size()));
        for (const uint32_t k : row.entries) {
            const auto& [j, value] = program_.entries[k];
            if (shift_[j] != 0) settled += value * whole(shift_[j]);
            if (place_[j] != none && value != 0) kept_.emplace_back() = {place_[j], value};
        }
        if (!filled_.empty()) join_entries(row);
        const Int128 divisor = common_divisor(kept_);
        Activity activity;
        for (Entry& entry : kept_) {
            const Column& column = reduced_.columns[entry.column];
            activity.add(entry.value = floor_divide(entry.value, divisor), column.lower, column.upper);
        }
        Int128 at_least = row.at_least == -endless ? -endless : ceil_divide(row.at_least - settled, divisor);
        Int128 at_most = row.at_most == endless ? endless : floor_divide(row.at_most - settled, divisor);
        if (std::max(at_least, activity.least) > std::min(at_most, activity.most)) return false;
        if (at_least <= activity.least) at_least = -endless;
        if (at_most >= activity.most) at_most = endless;
        if (at_least == -endless && at_most == endless) return true;
        if (at_least == -endless && activity.widest > activity.most - at_most)
            cut_coefficients(activity.most - at_most, 1, at_most);
        if (at_most == endless && activity.widest > at_least - activity.least)
            cut_coefficients(at_least - activity.least, -1, at_least);
        reduced_.add_row(kept_, at_least, at_most);
        return true;
    }

    // At worst the row is broken by `excess`, so one step away from there need not gain more than that.
    void cut_coefficients(Int128 excess, int sign, Int128& limit) {
        for (Entry& entry : kept_) {
            if (magnitude(entry.value) <= excess) continue;
            const Column& column = reduced_.columns[entry.column];
            const Int128 cut = entry.value > 0 ? excess : -excess;
            limit -= (entry.value - cut) * whole(sign * entry.value > 0 ? column.upper : column.lower);
            entry.value = cut;
        }
    }

    const Program& program_;
    std::vector<double> lower_, upper_;
    const std::vector<uint32_t> filled_;
    std::vector<uint8_t> is_filled_;
    WorkCounter& work_;
    bool changed_ = true;
    Program reduced_;
    std::vector<uint32_t> place_;  // by column, in the reduced program
    std::vector<double> shift_;    // by column, the part of its value that is settled
    std::vector<Entry> kept_;
    std::vector<uint32_t> entry_of_;  // by column of the reduced program, in `kept_`
};

}  // namespace

std::optional<Program> reduce(const Program& program, Box box, WorkCounter& work) {
    return Reducer(program, std::move(box), work).run();
}

}  // namespace coverpack::general
