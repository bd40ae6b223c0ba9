// Times PROJ and Eigen on files of interleaved doubles, and prints nanoseconds a point.
//
//   peers proj OPERATION DIRECTION INPUT OUTPUT    OUTPUT gets the converted points
//   peers eigen PAIRS SOURCE TARGET OUTPUT         fits PAIRS at a time; OUTPUT gets the first
//                                                  fit's 4 x 4 matrix by columns
#include <proj.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

namespace {

constexpr int kRepeats = 2;

std::vector<double> Read(const char* path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<double> values(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(values.data()), values.size() * sizeof(double));
    return values;
}

void Write(const char* path, const double* values, size_t count) {
    std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char*>(values), count * sizeof(double));
}

template <typename Prepare, typename Work>
double LeastNanoseconds(Prepare prepare, Work work) {
    double least = 1e300;
    for (int repeat = 0; repeat < kRepeats; ++repeat) {
        prepare();
        const auto start = std::chrono::steady_clock::now();
        work();
        const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
        least = std::min(least, taken.count());
    }
    return least;
}

int TimeProj(char** arguments) {
    PJ* operation = proj_create(nullptr, arguments[0]);
    if (operation == nullptr) return 1;
    const PJ_DIRECTION direction = std::string(arguments[1]) == "inverse" ? PJ_INV : PJ_FWD;
    const std::vector<double> given = Read(arguments[2]);
    const size_t count = given.size() / 3, stride = 3 * sizeof(double);
    std::vector<double> points;
    const double time = LeastNanoseconds([&] { points = given; }, [&] {
        proj_trans_generic(operation, direction, &points[0], stride, count, &points[1], stride, count,
                           &points[2], stride, count, nullptr, 0, 0);
    });
    Write(arguments[3], points.data(), points.size());
    std::cout << time / count << '\n';
    proj_destroy(operation);
    return 0;
}

int TimeEigen(char** arguments) {
    using Points = Eigen::Map<const Eigen::Matrix3Xd>;
    const size_t pairs = std::stoul(arguments[0]);
    const std::vector<double> source = Read(arguments[1]), target = Read(arguments[2]);
    std::vector<Eigen::Matrix4d> fits(source.size() / 3 / pairs);
    const double time = LeastNanoseconds([] {}, [&] {
        for (size_t fit = 0; fit < fits.size(); ++fit) {
            fits[fit] = Eigen::umeyama(Points(&source[3 * pairs * fit], 3, pairs),
                                       Points(&target[3 * pairs * fit], 3, pairs));
        }
    });
    Write(arguments[3], fits[0].data(), 16);
    std::cout << time / (fits.size() * pairs) << '\n';
    return 0;
}

}  // namespace

int main(int count, char** arguments) {
    if (count != 6) return 2;
    return std::string(arguments[1]) == "proj" ? TimeProj(arguments + 2) : TimeEigen(arguments + 2);
}
