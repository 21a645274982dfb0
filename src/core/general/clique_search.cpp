#include "general/clique_search.hpp"

#include "base/pack.hpp"

namespace coverpack::general {
namespace {

constexpr size_t most_vertices = 4096, most_table_cells = 1 << 22;
constexpr int64_t largest_product = int64_t{1} << 49;  // of a profit and a weight, so that sums fit

void clear(uint64_t* set, uint32_t vertex) { set[vertex / 64] &= ~(uint64_t{1} << vertex % 64); }
void insert(uint64_t* set, uint32_t vertex) { set[vertex / 64] |= uint64_t{1} << vertex % 64; }

uint32_t first_of(const uint64_t* set, size_t words) {
    for (size_t word = 0; word < words; ++word) {
        if (set[word] != 0) return static_cast<uint32_t>(64 * word) + __builtin_ctzll(set[word]);
    }
    return none;
}

uint32_t last_of(const uint64_t* set, size_t words) {
    for (size_t word = words; word-- > 0;) {
        if (set[word] != 0) return static_cast<uint32_t>(64 * word) + 63 - __builtin_clzll(set[word]);
    }
    return none;
}

void intersect(uint64_t* set, const uint64_t* a, const uint64_t* b, size_t words) {
    for (size_t word = 0; word < words; ++word) set[word] = a[word] & b[word];
}

// The one row that is no conflict. Null if the rows are of another kind.
const Constraint* capacity_of(const Program& program, Int128 most_profit) {
    const Constraint* capacity = nullptr;
    for (const Constraint& row : program.rows) {
        if (row.at_least != -endless || row.at_most > largest_product / most_profit) return nullptr;
        for (const uint32_t k : row.entries) {
            if (program.entries[k].value < 1 || program.entries[k].value > row.at_most) return nullptr;
        }
        if (row.at_most == 1) continue;
        if (capacity) return nullptr;
        capacity = &row;
    }
    return capacity;
}

}  // namespace

std::unique_ptr<CliqueSearch> CliqueSearch::of(const Program& program, WorkCounter& work) {
    if (program.columns.size() > most_vertices || program.rows.size() < 2) return nullptr;
    Int128 most_profit = 1;
    for (const Column& column : program.columns) {
        if (column.lower != 0 || column.upper != 1 || column.parent != none || column.cost.rest() != 0)
            return nullptr;
        most_profit = std::max(most_profit, -column.cost.whole_part());
    }
    const Constraint* capacity = capacity_of(program, most_profit);
    return capacity ? std::make_unique<CliqueSearch>(program, *capacity, work) : nullptr;
}

CliqueSearch::CliqueSearch(const Program& program, const Constraint& capacity, WorkCounter& work)
    : program_(program), work_(work) {
    for (uint32_t j = 0; j < program.columns.size(); ++j)
        vertices_.push_back(
            {static_cast<int64_t>(std::max<Int128>(0, -program.columns[j].cost.whole_part())), 0, j});
    for (const uint32_t k : capacity.entries)
        vertices_[program.entries[k].column].weight = static_cast<int64_t>(program.entries[k].value);
    vertices_.erase(std::remove_if(vertices_.begin(), vertices_.end(),
                                   [](const Vertex& each) { return each.profit == 0; }),
                    vertices_.end());
    std::stable_sort(vertices_.begin(), vertices_.end(), [](const Vertex& a, const Vertex& b) {
        return a.profit * b.weight > b.profit * a.weight;
    });
    words_ = vertices_.size() / 64 + 1;
    add_conflicts(capacity);
    frames_.push_back({0, static_cast<int64_t>(capacity.at_most), none});
    candidates_.resize((vertices_.size() + 1) * words_);
    for (uint32_t v = 0; v < vertices_.size(); ++v) insert(candidates(), v);
    left_.resize(words_), clique_.resize(words_), uncovered_.resize(vertices_.size());
}

void CliqueSearch::add_conflicts(const Constraint& capacity) {
    std::vector<uint32_t> place(program_.columns.size(), none);
    for (uint32_t v = 0; v < vertices_.size(); ++v) place[vertices_[v].column] = v;
    neighbours_.resize(vertices_.size() * words_);
    for (const Constraint& row : program_.rows) {
        if (&row == &capacity) continue;
        for (const uint32_t a : row.entries) {
            const uint32_t v = place[program_.entries[a].column];
            for (const uint32_t b : row.entries) {
                const uint32_t u = place[program_.entries[b].column];
                if (v != none && u != none && u != v) insert(&neighbours_[v * words_], u);
            }
            work_.spend(row.entries.size());
        }
        mean_conflicts_ += 2.0 / static_cast<double>(program_.columns.size());
    }
}

void CliqueSearch::fill_table(int64_t capacity) {
    table_width_ = static_cast<size_t>(capacity) + 1;
    const size_t most_cells = std::min(most_table_cells, work_.monitor().memory_limit() / 16);
    const auto is_large = [](const Vertex& vertex) {
        return vertex.profit >= (int64_t{1} << 31) / int64_t{most_vertices};
    };
    if (table_width_ > most_cells / (vertices_.size() + 1) ||
        std::any_of(vertices_.begin(), vertices_.end(), is_large))
        return;
    table_.resize((vertices_.size() + 1) * table_width_);
    for (size_t v = vertices_.size(); v-- > 0;) {
        int32_t* best = &table_[v * table_width_];
        const int32_t *later = best + table_width_, profit = static_cast<int32_t>(vertices_[v].profit);
        const auto weight = static_cast<size_t>(vertices_[v].weight);
        std::copy_n(later, table_width_, best);
        for (size_t room = weight; room < table_width_; ++room)
            best[room] = std::max(later[room], later[room - weight] + profit);
        work_.spend(table_width_ / 2);
    }
}

bool CliqueSearch::run(const Money& cutoff, uint64_t work) {
    if (table_width_ == 0) fill_table(frames_[0].capacity);
    const Int128 least_profit = -(cutoff - program_.settled).whole_part();
    for (const uint64_t end = work_.spent() + work; !is_finished_ && work_.spent() < end;) {
        if (frames_.back().profit >= least_profit) return true;
        const uint32_t vertex = choose(
            static_cast<int64_t>(std::min<Int128>(least_profit - frames_.back().profit, int64_t{1} << 62)));
        if (vertex != none) {
            take(vertex);
        } else {
            frames_.pop_back();
            is_finished_ = frames_.empty();
        }
    }
    return false;
}

std::vector<double> CliqueSearch::point() const {
    std::vector<double> point(program_.columns.size());
    for (size_t depth = 1; depth < frames_.size(); ++depth) point[vertices_[frames_[depth].taken].column] = 1;
    return point;
}

// The frame that it leaves goes on without the vertex.
void CliqueSearch::take(uint32_t vertex) {
    const Frame frame = frames_.back();
    uint64_t* before = candidates();
    clear(before, vertex);
    if (vertices_[vertex].weight > frame.capacity) return;
    frames_.push_back(
        {frame.profit + vertices_[vertex].profit, frame.capacity - vertices_[vertex].weight, vertex});
    for (size_t word = 0; word < words_; ++word)
        before[words_ + word] = before[word] & ~neighbours(vertex)[word];
}

// The vertex to branch on, or `none` if the candidates cannot add the wanted profit.
uint32_t CliqueSearch::choose(int64_t wanted) {
    work_.spend(10);
    const int64_t capacity = frames_.back().capacity;
    const uint32_t first = first_of(candidates(), words_);
    if (first == none ||
        (!table_.empty() && table_[first * table_width_ + static_cast<size_t>(capacity)] < wanted))
        return none;
    const uint32_t critical = find_critical();
    const Vertex price = critical == none ? Vertex{0, 1, 0} : vertices_[critical];
    const Int128 needed = Int128{wanted} * price.weight - price.profit * capacity;
    if (needed > 0 &&
        cover(critical, static_cast<int64_t>(std::min<Int128>(needed, int64_t{1} << 62))) < needed)
        return none;
    return first_of(candidates(), words_);
}

// Splits the candidates into cliques until their first members fill the capacity. That vertex sets its price.
uint32_t CliqueSearch::find_critical() {
    uint64_t *left = left_.data(), *clique = clique_.data();
    std::copy_n(candidates(), words_, left);
    int64_t room = frames_.back().capacity;
    uint64_t steps = 0;
    uint32_t v;
    for (; (v = first_of(left, words_)) != none; ++steps) {
        clear(left, v);
        if (vertices_[v].weight > frames_.back().capacity) {
            clear(candidates(), v);
            continue;
        }
        if ((room -= vertices_[v].weight) < 0) break;
        intersect(clique, left, neighbours(v), words_);
        for (uint32_t u; (u = first_of(clique, words_)) != none; ++steps)
            clear(left, u), intersect(clique, clique, neighbours(u), words_);
    }
    work_.spend(steps * (2 + words_));
    return v;
}

// At least the priced profit of any independent set, times the critical weight. It stops at `most`.
int64_t CliqueSearch::cover(uint32_t critical, int64_t most) {
    const Vertex price = critical == none ? Vertex{0, 1, 0} : vertices_[critical];
    const size_t words = std::min<size_t>(words_, critical / 64 + 1);
    uint64_t *left = left_.data(), *clique = clique_.data();
    std::copy_n(candidates(), words, left);
    if (critical != none) left[words - 1] &= (uint64_t{1} << critical % 64) - 1;
    for (size_t word = 0; word < words; ++word) {
        for_each_bit(left[word], [&](size_t bit) {
            const Vertex& vertex = vertices_[64 * word + bit];
            uncovered_[64 * word + bit] = vertex.profit * price.weight - price.profit * vertex.weight;
        });
    }
    int64_t total = 0;
    uint64_t steps = 0;
    for (uint32_t v; total < most && (v = last_of(left, words)) != none; ++steps) {
        const int64_t height = uncovered_[v];
        total += height;
        clear(left, v);
        intersect(clique, left, neighbours(v), words);
        for (uint32_t u; (u = last_of(clique, words)) != none; ++steps) {
            if ((uncovered_[u] -= height) <= 0) clear(left, u);
            intersect(clique, clique, neighbours(u), words);
        }
    }
    work_.spend(steps * (3 + words));
    return total;
}

}  // namespace coverpack::general
