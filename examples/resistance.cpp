// libbicgqoi from C++: the resistance between two nodes of a ladder network, with a guaranteed error bound.
//
// With unit current in at one node and out at the other, the resistance is b' inv(A) b. Every node leaks to
// the ground, and that conductance is a lower bound of the eigenvalues of A, which is what the guarantee
// needs.
#include <bicgqoi.h>

#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

namespace
{

void check(bicgqoi_status status)
{
    if (status != BICGQOI_OK)
        throw std::runtime_error(bicgqoi_error_message());
}

template <typename Handle> using owned = std::unique_ptr<Handle, void (*)(Handle *)>;

template <typename Handle, typename Create, typename... Arguments>
owned<Handle> make(Create create, void (*destroy)(Handle *), Arguments... arguments)
{
    Handle *handle = nullptr;
    check(create(&handle, arguments...));
    return owned<Handle>(handle, destroy);
}

struct network {
    std::vector<int32_t> rows, columns;
    std::vector<double> values;

    void add(int32_t row, int32_t column, double value)
    {
        rows.push_back(row);
        columns.push_back(column);
        values.push_back(value);
    }

    // Entries at the same place are summed, so each resistor simply adds its own.
    void connect(int32_t i, int32_t j, double conductance)
    {
        add(i, i, conductance);
        add(j, j, conductance);
        add(i, j, -conductance);
        add(j, i, -conductance);
    }
};

bool report_resistance(int32_t nodes, double leak)
{
    network ladder;
    for (int32_t i = 0; i < nodes; i++) {
        ladder.add(i, i, leak);
        if (i % 2 == 1)
            ladder.connect(i - 1, i, 1);
        if (i >= 2)
            ladder.connect(i - 2, i, 1);
    }
    std::vector<double> current(nodes);
    current[0] = 1;
    current[21] = -1;

    const auto matrix =
        make(bicgqoi_matrix_from_triplets, bicgqoi_matrix_destroy, nodes, nodes, ladder.values.size(),
             ladder.rows.data(), ladder.columns.data(), ladder.values.data(), BICGQOI_COPY);
    const auto stop = make(bicgqoi_stop_golub_meurant, bicgqoi_stop_destroy, 1e-9, leak);
    const auto solver = make(bicgqoi_solver_create, bicgqoi_solver_destroy, matrix.get());
    check(bicgqoi_solver_set_stop(solver.get(), stop.get()));
    check(bicgqoi_solve(solver.get(), current.data(), nullptr, nullptr, nullptr));
    std::printf("resistance %.10f +- %.1e (%s)\n", bicgqoi_solver_goal(solver.get()),
                bicgqoi_solver_goal_error(solver.get()),
                bicgqoi_solver_is_guaranteed(solver.get(), BICGQOI_TARGET_GOAL) ? "guaranteed" : "estimated");
    return bicgqoi_solver_converged(solver.get()) != 0;
}

} // namespace

int main()
{
    try {
        return report_resistance(2000, 1e-3) ? 0 : 1;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 2;
    }
}
