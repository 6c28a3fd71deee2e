// The yardstick for CPU speed: the reynolds model (docs/models.md) as a careful C++ programmer
// would write it: float32, structure of arrays, a counting-sorted cell list, OpenMP threads and
// a branch-free inner loop that the compiler vectorises. perf/compare builds and times it.
//
//   g++ -O3 -march=native -ffast-math -fopenmp baseline.cpp -o baseline
//   ./baseline BOIDS STEPS [DENSITY=0.008]      prints one line of JSON
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

constexpr float Radius = 15, SeparationRadius = 5, MaxSpeed = 4, MaxForce = 0.3f;

struct Flock {
    std::vector<float> x, y, vx, vy;
    std::vector<int> id;
    explicit Flock(int n) : x(n), y(n), vx(n), vy(n), id(n) {}
};

static inline void limit(float& x, float& y, float most) {
    float length = std::sqrt(x * x + y * y);
    if (length > most) x *= most / length, y *= most / length;
}

static inline void steer(float x, float y, float vx, float vy, float weight, float& ax, float& ay) {
    float length = std::sqrt(x * x + y * y);
    if (length == 0) return;
    x = x * MaxSpeed / length - vx, y = y * MaxSpeed / length - vy;
    limit(x, y, MaxForce);
    ax += weight * x, ay += weight * y;
}

int main(int argc, char** argv) {
    if (argc < 3) return std::fputs("usage: baseline BOIDS STEPS [DENSITY]\n", stderr), 2;
    const int n = std::atoi(argv[1]), steps = std::atoi(argv[2]);
    const float size = std::sqrt(n / (argc > 3 ? std::atof(argv[3]) : 0.008));
    const int side = int(size / Radius);
    if (side < 3) return std::fputs("the world must be three radii wide\n", stderr), 2;
    const float toCell = side / size;
    auto cellOf = [&](float p) { return std::min(int(p * toCell), side - 1); };

    Flock now(n), sorted(n);
    std::mt19937 random(1);
    std::uniform_real_distribution<float> unit(0, 1);
    for (int i = 0; i < n; i++) {
        float angle = unit(random) * 6.2831853f, speed = 1 + 2 * unit(random);
        now.x[i] = unit(random) * size, now.y[i] = unit(random) * size, now.id[i] = i;
        now.vx[i] = speed * std::cos(angle), now.vy[i] = speed * std::sin(angle);
    }

    std::vector<int> cell(n), slot(n), start(size_t(side) * side + 1);
    double neighbours = 0;
    auto began = std::chrono::steady_clock::now();
    for (int step = 0; step < steps; step++) {
#pragma omp parallel for
        for (int i = 0; i < n; i++) cell[i] = cellOf(now.y[i]) * side + cellOf(now.x[i]);
        std::fill(start.begin(), start.end(), 0);
        for (int i = 0; i < n; i++) slot[i] = start[cell[i] + 1]++;
        for (size_t c = 1; c < start.size(); c++) start[c] += start[c - 1];
#pragma omp parallel for
        for (int i = 0; i < n; i++) {
            int to = start[cell[i]] + slot[i];
            sorted.x[to] = now.x[i], sorted.y[to] = now.y[i], sorted.id[to] = now.id[i];
            sorted.vx[to] = now.vx[i], sorted.vy[to] = now.vy[i];
        }

        neighbours = 0;
        const float *X = sorted.x.data(), *Y = sorted.y.data(), *VX = sorted.vx.data(), *VY = sorted.vy.data();
#pragma omp parallel for schedule(dynamic, 4096) reduction(+ : neighbours)
        for (int i = 0; i < n; i++) {
            float count = 0, sx = 0, sy = 0, hx = 0, hy = 0, cx = 0, cy = 0;
            auto visit = [&](int first, int last, float px, float py) {
                for (int j = start[first], end = start[last + 1]; j < end; j++) {
                    float dx = X[j] - px, dy = Y[j] - py, d2 = dx * dx + dy * dy;
                    float seen = (d2 <= Radius * Radius) & (j != i);
                    float push = float(d2 < SeparationRadius * SeparationRadius) / std::max(d2, 1e-12f);
                    count += seen, cx += seen * dx, cy += seen * dy;
                    hx += seen * VX[j], hy += seen * VY[j], sx -= push * dx, sy -= push * dy;
                }
            };
            int column = cellOf(X[i]), row = cellOf(Y[i]);
            for (int r = row - 1; r <= row + 1; r++) {
                int base = (r < 0 ? side - 1 : r == side ? 0 : r) * side;
                float py = Y[i] + (r < 0 ? size : r == side ? -size : 0);
                visit(base + std::max(column - 1, 0), base + std::min(column + 1, side - 1), X[i], py);
                if (column == 0) visit(base + side - 1, base + side - 1, X[i] + size, py);
                if (column == side - 1) visit(base, base, X[i] - size, py);
            }
            float vx = VX[i], vy = VY[i], ax = 0, ay = 0;
            steer(sx, sy, vx, vy, 1.5f, ax, ay);
            steer(hx, hy, vx, vy, 1, ax, ay);
            steer(cx, cy, vx, vy, 1, ax, ay);
            vx += ax, vy += ay;
            limit(vx, vy, MaxSpeed);
            float x = X[i] + vx, y = Y[i] + vy;
            now.x[i] = x < 0 ? x + size : x >= size ? x - size : x;
            now.y[i] = y < 0 ? y + size : y >= size ? y - size : y;
            now.vx[i] = vx, now.vy[i] = vy, now.id[i] = sorted.id[i];
            neighbours += count;
        }
    }
    double ms = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - began).count();
    std::printf("{\"boids\":%d,\"steps\":%d,\"ms_per_step\":%.3f,\"mean_neighbors\":%.3f}\n", n, steps, ms / steps, neighbours / n);
}
