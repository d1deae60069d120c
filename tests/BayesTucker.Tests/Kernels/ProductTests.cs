using BayesTucker.Kernels;
using CsCheck;

namespace BayesTucker.Tests.Kernels;

public class ProductTests
{
    public static TheoryData<string> All => Backends.All;

    private static readonly (int M, int K, int N)[] Large =
    [
        (10, 70, 1100), (21, 37, 515), (20, 40, 253), (131, 330, 77), (700, 20, 90), (700, 45, 19), (90, 7, 1030), (70, 70, 1040),
        (30, 5000, 13), (1, 3000, 300), (300, 3000, 1), (200, 90, 3), (2, 2, 2000),
    ];

    [Theory]
    [MemberData(nameof(All))]
    public void Products_of_every_small_shape_match_plain_loops(string name)
    {
        var (backend, random) = (Backends.Create(name), new Random(1));
        for (int m = 0; m <= 17; m++)
        {
            for (int n = 0; n <= 42; n++)
            {
                foreach (int k in new[] { 0, 1, 2, 5, 8 })
                {
                    CheckProduct(backend, random, m, k, n, random.Next(8));
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Blocked_products_match_plain_loops_in_every_layout(string name)
    {
        using var workers = new Workers(3);
        var (backend, random) = (Backends.Create(name, workers), new Random(2));
        foreach (var (m, k, n) in Large)
        {
            for (int layout = 0; layout < 4; layout++)
            {
                CheckProduct(backend, random, m, k, n, layout + (4 * random.Next(2)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Batches_sums_and_Gram_matrices_match_plain_loops(string name)
    {
        using var workers = new Workers(2);
        var backend = Backends.Create(name, workers);
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 30], Gen.Int[1, 30], Gen.Int[0, 20], Gen.Int)
            .Seeded().Sample(
                (m, k, n, count, seed) => CheckBatches(backend, new Random(seed), m, k, n, count),
                iter: 150, threads: 1);
        (int, int, int, int)[] large =
        [
            (150, 100, 20, 3), (20, 9, 21, 700), (140, 400, 9, 1), (33, 2500, 5, 1),
            (9, 400, 80, 9), (30, 300, 3, 37), (260, 25, 7, 20),
        ];
        foreach (var (m, k, n, count) in large)
        {
            CheckBatches(backend, new Random(3), m, k, n, count);
        }
    }

    [Fact]
    public void The_thread_count_changes_no_bit()
    {
        static double[] Results(int threads)
        {
            using var workspace = new Workspace(threads);
            var (random, results) = (new Random(4), new List<double>());
            foreach (var (m, k, n) in Large.Append((20, 1100, 100)).Append((100, 900, 100)).Append((150, 500, 3)))
            {
                const int count = 5;
                var (a, b) = (random.Matrix(m, k, gap: 0, count: count), random.Matrix(k, n, gap: 0, count: count));
                var (each, sum, gram) = (new MatrixView(count * m, n), new MatrixView(m, n), new MatrixView(m, m));
                workspace.Backend.MultiplyEach(a, b, each.RowRange(0, m), count);
                workspace.Backend.SumProducts(a, new MatrixView(b.Data, b.Offset, n, k), sum, count);
                workspace.Backend.AddGram(a, gram, count);
                results.AddRange([.. workspace.Multiply(a, b).Span, .. each.Span, .. sum.Span, .. gram.Span]);
            }

            return [.. results];
        }

        var expected = Results(1);
        Results(2).SequenceEqual(expected).Should().BeTrue();
        Results(7).SequenceEqual(expected).Should().BeTrue();
    }

    [Fact]
    public void A_view_that_leaves_its_array_is_refused()
    {
        var a = new MatrixView(4, 4);
        var multiply = () => Backends.Create("256").Multiply(a, a.Shifted(1), new MatrixView(4, 4));
        multiply.Should().Throw<ArgumentException>();
    }

    private static void CheckProduct(IBackend backend, Random random, int m, int k, int n, int layout)
    {
        var (a, b, c) = (random.Matrix(m, k, (layout & 1) != 0), random.Matrix(k, n, (layout & 2) != 0), random.Matrix(m, n));
        var expected = c.Twin();
        Matrices.Multiply(a, b, expected, layout >= 4);
        for (int i = 0; layout < 4 && i < m; i++)
        {
            c.Row(i).Fill(double.NaN);
        }

        backend.Multiply(a, b, c, layout >= 4);
        c.ShouldMatch(expected);
    }

    private static void CheckBatches(IBackend backend, Random random, int m, int k, int n, int count)
    {
        int stored = Math.Max(count, 1);
        var (a, b) = (random.Matrix(m, k, random.Next(2) == 0, 0, stored), random.Matrix(k, n, random.Next(4) == 0, 0, stored));
        var (left, right) = (random.Matrix(m, k, false, 0, stored), random.Matrix(n, k, false, 0, stored));
        var (each, sum, gram) = (random.Matrix(m, n, false, 0, stored), random.Matrix(m, n), random.PositiveDefinite(m));
        var (expectedEach, expectedSum, expectedGram) = (each.Twin(), sum.Twin(), gram.Twin());
        new MatrixView(m, n).CopyTo(expectedSum);
        for (int i = 0; i < count; i++)
        {
            Matrices.Multiply(a, b.Nth(i), expectedEach.Nth(i), false);
            Matrices.Multiply(left.Nth(i), right.Nth(i).T, expectedSum, true);
            Matrices.Multiply(a.Nth(i), a.Nth(i).T, expectedGram, true);
        }

        backend.MultiplyEach(a, b, each, count);
        backend.SumProducts(left, right, sum, count);
        backend.AddGram(a, gram, count);
        each.ShouldMatch(expectedEach);
        sum.ShouldMatch(expectedSum);
        gram.ShouldMatch(expectedGram, 1e-10);
    }
}
