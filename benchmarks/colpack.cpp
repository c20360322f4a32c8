// Times ColPack's colourings of a Matrix Market file, without its reading.
// Prints a line "name seconds" for each, and writes its colours to the file FILE.name.
// With a second argument, it runs the largest-first star colouring alone.
#include <ColPack/ColPackHeaders.h>
#include <ColPack/SMPGCColoring.h>
#include <omp.h>

#include <algorithm>
#include <fstream>
#include <iostream>

constexpr int REPEATS = 5;

template <class Run>
void report(const std::string& file, const std::string& name, Run run) {
    std::vector<int> colors;
    double best = 1e9;
    for (int i = 0; i < REPEATS; ++i) best = std::min(best, run(colors));
    std::ofstream(file + "." + name, std::ios::binary)
        .write(reinterpret_cast<const char*>(colors.data()), colors.size() * sizeof(int));
    std::cout << "\nresult " << name << " " << best << std::endl;
}

int main(int count, char** arguments) {
    const std::string file = arguments[1];
    ColPack::GraphColoringInterface sequential(SRC_FILE, file.c_str(), "MM");
    const bool is_star = count > 2;
    report(file, is_star ? "star" : "largest-first", [&](std::vector<int>& colors) {
        sequential.ClearColoringONLY();  // or it would keep its order and its colours
        sequential.ClearOrderingONLY();
        const double start = omp_get_wtime();
        sequential.Coloring("LARGEST_FIRST", is_star ? "STAR" : "DISTANCE_ONE");
        const double seconds = omp_get_wtime() - start;
        sequential.GetVertexColors(colors);
        return seconds;
    });
    if (is_star) return 0;

    ColPack::SMPGCColoring threaded(file, "MM", nullptr, "NATURAL", nullptr);
    for (int threads : {1, 2}) {
        report(file, "threads-" + std::to_string(threads), [&](std::vector<int>& colors) {
            int used = 0;
            const double start = omp_get_wtime();
            threaded.D1_OMP_GM3P(threads, used, colors);
            return omp_get_wtime() - start;
        });
    }
}
