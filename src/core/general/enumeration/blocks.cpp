#include "general/enumeration/blocks.hpp"

#include <numeric>

#include "base/safe.hpp"

namespace coverpack::general {
namespace {

constexpr size_t most_options = 2000;  // of a block
constexpr size_t most_columns = 10;    // of a block that several rows tie together
constexpr size_t most_in_a_class = 1000;

class BlockLister {
  public:
    BlockLister(const Matrix& matrix, const Simplex& simplex, WorkCounter& work)
        : matrix_(matrix),
          simplex_(simplex),
          work_(work),
          room_(safe::upper(simplex.room(), static_cast<double>(matrix.n + matrix.m))),
          made_(start_blocks(matrix, simplex)),
          leader_(matrix.n),
          size_(matrix.n, 1),
          least_(matrix.m),
          most_(matrix.m) {
        std::iota(leader_.begin(), leader_.end(), 0);
    }

    std::optional<Blocks> run() {
        for (const bool is_priced : {true, false}) {
            for (uint32_t row = 0; row < matrix_.m; ++row) {
                if (matrix_.is_logical[row] && (simplex_.price(row) != 0) == is_priced) try_to_localise(row);
            }
        }
        if (made_.spent == infinity) return std::move(made_);
        const Lists<uint32_t> columns(matrix_.n, [&](auto add) {
            for (uint32_t j = 0; j < matrix_.n; ++j) {
                if (is_open(j)) add(leader_of(j), j);
            }
        });
        const Lists<uint32_t> rows(matrix_.n, [&](auto add) {
            for (const auto& [row, j] : local_rows_) add(leader_of(j), row);
        });
        for (uint32_t j = 0; j < matrix_.n; ++j) {
            columns_ = columns[j], rows_ = rows[j], first_option_ = made_.options.size();
            if (columns_.size() == 0) continue;
            if (!list_options(0, 0)) return {};
            made_.close_block(first_option_);
        }
        made_.sort();
        return std::move(made_);
    }

  private:
    bool is_open(uint32_t j) const { return std::abs(simplex_.reduced()[j]) <= room_; }
    double range_of(uint32_t j) const { return simplex_.upper()[j] - simplex_.lower()[j]; }
    double direction_of(uint32_t j) const { return simplex_.reduced()[j] < 0 ? -1 : 1; }

    uint32_t leader_of(uint32_t j) {
        while (leader_[j] != j) j = leader_[j] = leader_[leader_[j]];
        return j;
    }

    // Adds what a column can still do to a row, or with -1, takes it away.
    void widen(uint32_t row, uint32_t j, double value, double sign) {
        const double reach = value * direction_of(j) * range_of(j);
        (reach < 0 ? least_ : most_)[row] += sign * reach;
    }

    void try_to_localise(uint32_t row) {
        leaders_.clear();
        size_t columns = 0;
        bool is_class = matrix_.at_most[row] <= 1;
        for (const auto& [j, value] : matrix_.rows[row]) {
            least_[row] += value * made_.origin[j], most_[row] += value * made_.origin[j];
            if (!is_open(j)) continue;
            widen(row, j, value, 1);
            is_class &= value > 0 && size_[leader_of(j)] == 1;
            leaders_.push_back(leader_of(j));
        }
        std::sort(leaders_.begin(), leaders_.end());
        leaders_.erase(std::unique(leaders_.begin(), leaders_.end()), leaders_.end());
        for (const uint32_t leader : leaders_) columns += size_[leader];
        if (least_[row] > matrix_.at_most[row] || most_[row] < matrix_.at_least[row]) made_.spent = infinity;
        const bool is_idle = least_[row] >= matrix_.at_least[row] && most_[row] <= matrix_.at_most[row];
        if (is_idle && (simplex_.price(row) == 0 || columns == 0)) {
            made_.is_local[row] = true;
            return;
        }
        const bool is_short = matrix_.rows[row].size() <= 3 && columns <= most_columns;
        if (columns == 0 || !(leaders_.size() == 1 || is_short || (is_class && columns <= most_in_a_class)))
            return;
        for (const uint32_t leader : leaders_) leader_[leader] = leaders_[0];
        size_[leaders_[0]] = static_cast<uint32_t>(columns);
        made_.is_local[row] = true;
        local_rows_.push_back({row, leaders_[0]});
    }

    void add_option(double cost) {
        for (const uint32_t row : rows_) {
            const double price = simplex_.price(row);
            if (price != 0)
                cost += price * (least_[row] - (price > 0 ? matrix_.at_least : matrix_.at_most)[row]);
        }
        if (cost > room_) return;
        const size_t first = made_.moves.size();
        made_.moves.insert(made_.moves.end(), path_.begin(), path_.end());
        made_.options.push_back({cost, span_from(first, made_.moves)});
    }

    // Fixes a column at a distance from its origin, or with -1 undoes that. False if a local row breaks.
    bool place(uint32_t j, double change, double sign) {
        bool holds = true;
        for (const auto& [row, value] : matrix_.columns[j]) {
            if (!made_.is_local[row]) continue;
            widen(row, j, value, -sign);
            least_[row] += sign * value * change, most_[row] += sign * value * change;
            holds &= least_[row] <= matrix_.at_most[row] && most_[row] >= matrix_.at_least[row];
        }
        return holds;
    }

    // False if there are too many.
    bool list_options(size_t depth, double cost) {
        work_.spend(20);
        if (depth == columns_.size())
            return add_option(cost), made_.options.size() - first_option_ <= most_options;
        const uint32_t j = columns_.first[depth];
        const double step = std::abs(simplex_.reduced()[j]);
        if (range_of(j) > most_options && step * most_options <= room_) return false;
        for (double steps = 0; steps <= range_of(j) && cost + steps * step <= room_; ++steps) {
            const double change = steps * direction_of(j);
            if (steps > 0) path_.push_back({j, change});
            if (place(j, change, 1) && !list_options(depth + 1, cost + steps * step)) return false;
            place(j, change, -1);
            if (steps > 0) path_.pop_back();
        }
        return ++visits_ < 1000 * (matrix_.n + 1000);
    }

    const Matrix& matrix_;
    const Simplex& simplex_;
    WorkCounter& work_;
    const double room_;
    Blocks made_;

    std::vector<uint32_t> leader_, size_, leaders_;          // the blocks as a union-find structure
    std::vector<std::pair<uint32_t, uint32_t>> local_rows_;  // each with one of its columns
    std::vector<double> least_, most_;                       // by logical row: what its sum can still come to

    Lists<uint32_t>::View columns_{}, rows_{};  // of the block being listed
    size_t first_option_ = 0, visits_ = 0;
    std::vector<Element> path_;
};

}  // namespace

void Blocks::close_block(size_t first) {
    if (first == options.size()) {
        spent = infinity;
        return;
    }
    const auto is_cheaper = [](const Option& a, const Option& b) {
        return std::pair(a.cost, a.moves.stop) < std::pair(b.cost, b.moves.stop);
    };
    std::sort(options.begin() + static_cast<std::ptrdiff_t>(first), options.end(), is_cheaper);
    const Option cheapest = options[first];
    spent += cheapest.cost;
    for (const uint32_t k : cheapest.moves) start[moves[k].index] += moves[k].value;
    for (const uint32_t k : span_from(first, options)) options[k].cost -= cheapest.cost;
    first_of.resize(options.size(), static_cast<uint32_t>(first));
    if (options.size() > first + 1) blocks.push_back(span_from(first, options));
}

bool Blocks::add_ladder(uint32_t column, double direction, double steps, double cost_a_step, double room) {
    if (steps * cost_a_step > room) steps = std::floor(safe::upper(room / cost_a_step, 2));
    if (steps > most_options) return false;
    if (steps < 1) return true;
    const size_t first = options.size();
    for (double step = 0; step <= steps; ++step) {
        moves.push_back({column, step * direction});
        options.push_back({step * cost_a_step, span_from(moves.size() - 1, moves)});
    }
    close_block(first);
    return true;
}

void Blocks::sort() {
    std::sort(blocks.begin(), blocks.end(), [&](Span a, Span b) {
        return std::pair(options[a.first + 1].cost, a.first) < std::pair(options[b.first + 1].cost, b.first);
    });
}

Blocks start_blocks(const Matrix& matrix, const Simplex& simplex) {
    Blocks blocks;
    blocks.origin.reserve(matrix.n), blocks.blocks.reserve(matrix.n);
    blocks.options.reserve(2 * matrix.n), blocks.moves.reserve(2 * matrix.n),
        blocks.first_of.reserve(2 * matrix.n);
    for (size_t j = 0; j < matrix.n; ++j)
        blocks.origin.push_back(simplex.reduced()[j] < 0 ? simplex.upper()[j] : simplex.lower()[j]);
    blocks.start = blocks.origin;
    blocks.is_local.resize(matrix.m);
    return blocks;
}

std::optional<Blocks> list_blocks(const Matrix& matrix, const Simplex& simplex, WorkCounter& work) {
    return BlockLister(matrix, simplex, work).run();
}

}  // namespace coverpack::general
