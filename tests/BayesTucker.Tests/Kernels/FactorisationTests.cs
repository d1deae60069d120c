using BayesTucker.Kernels;
using CsCheck;

namespace BayesTucker.Tests.Kernels;

public class FactorisationTests
{
    public static TheoryData<string> All => Backends.All;

    private static IEnumerable<int> Sizes => Enumerable.Range(0, 42).Concat([63, 64, 97, 128, 211]);

    [Theory]
    [MemberData(nameof(All))]
    public void The_Cholesky_factor_multiplies_back_and_gives_the_inverse(string name)
    {
        var (backend, random) = (Backends.Create(name), new Random(1));
        foreach (int n in Sizes)
        {
            var a = random.PositiveDefinite(n);
            var l = LowerOnly(a);
            backend.Cholesky(l).Should().BeTrue();
            l.Times(l.T).ShouldMatch(a.Copy());
            Enumerable.Range(0, n).All(i => l[i, i] > 0 && !l.Row(i)[(i + 1)..].ContainsAnyExcept(0)).Should().BeTrue();

            backend.InvertFromCholesky(l);
            l.Times(a).ShouldMatch(Matrices.Identity(n));
            l.Copy().ShouldMatch(l.T.Copy(), 0);
            l.Data.Count(double.IsNaN).Should().Be(a.Data.Count(double.IsNaN));
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Cholesky_refuses_what_is_not_positive_definite(string name)
    {
        var (backend, random) = (Backends.Create(name), new Random(2));
        foreach (int n in new[] { 1, 2, 7, 30, 130 })
        {
            foreach (double bad in new[] { -1e3, double.NaN, double.PositiveInfinity })
            {
                foreach (var (i, j) in new[] { (0, 0), (n - 1, n - 1), (n - 1, n / 3) })
                {
                    var a = random.PositiveDefinite(n);
                    a[i, j] = a[j, i] = bad;
                    backend.Cholesky(a).Should().BeFalse($"({i}, {j}) of {n} is {bad}");
                }
            }

            backend.Cholesky(new MatrixView(n, n)).Should().BeFalse();
        }
    }

    [Fact]
    public void Small_solves_undo_their_products()
    {
        var random = new Random(3);
        for (int n = 1; n <= 70; n++)
        {
            var (a, x) = (random.PositiveDefinite(n), random.Matrix(n, 1).Copy());
            var l = LowerOnly(a);
            SmallCholesky.Factor(l).Should().BeTrue();
            var (b, c) = (a.Times(x), l.T.Times(x));
            SmallCholesky.Solve(l, b.Span);
            SmallCholesky.SolveTransposed(l, c.Span);
            b.ShouldMatch(x);
            c.ShouldMatch(x);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Eigenvectors_are_orthonormal_and_rebuild_the_matrix(string name)
    {
        var (backend, random) = (Backends.Create(name), new Random(4));
        foreach (int n in Sizes)
        {
            var a = random.Matrix(n, n);
            Packing.Mirror(a);
            CheckEigen(backend, a);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void The_second_difference_matrix_has_its_known_eigenvalues(string name)
    {
        const int n = 50;
        var values = CheckEigen(Backends.Create(name), Build(n, (i, j) => i == j ? 2 : Math.Abs(i - j) == 1 ? -1 : 0));
        values.Should().Equal(
            Enumerable.Range(1, n).Select(k => 2 + (2 * Math.Cos(k * Math.PI / (n + 1)))), (x, y) => Math.Abs(x - y) < 1e-13);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Repeated_and_clustered_eigenvalues_keep_their_vectors_apart(string name)
    {
        var backend = Backends.Create(name);
        foreach (int n in new[] { 2, 3, 21, 100 })
        {
            CheckEigen(backend, new MatrixView(n, n));
            CheckEigen(backend, Matrices.Identity(n));
            CheckEigen(backend, Build(n, (i, j) => 1));
            CheckEigen(backend, Build(n, (i, j) => 1.0 / (i + j + 1)));
            CheckEigen(backend, Build(n, (i, j) => i + j == n - 1 ? 1 : 0));
            CheckEigen(backend, Build(n, (i, j) => i == j ? Math.Abs(i - (n / 2)) : Math.Abs(i - j) == 1 ? 1 : 0));
        }
    }

    [Fact]
    public void Graded_matrices_of_any_rank_and_scale_are_diagonalised()
    {
        var backend = Backends.Create("256");
        Gen.Select(Gen.Int[1, 45], Gen.Int[1, 45], Gen.Int[-280, 280], Gen.Double[0, 100], Gen.Int[0, 2], Gen.Int)
            .Seeded().Sample(
            (n, rank, scale, decades, order, seed) =>
            {
                var random = new Random(seed);
                var x = random.Matrix(n, rank);
                var gram = x.Times(x.T);
                double[] grades = [.. Enumerable.Range(0, n).Select(i => Math.Pow(10, -decades * i / n))];
                if (order == 1)
                {
                    Array.Reverse(grades);
                }
                else if (order == 2)
                {
                    random.Shuffle(grades);
                }

                CheckEigen(backend, Build(n, (i, j) => grades[i] * grades[j] * gram[i, j] * Math.Pow(10, scale)));
            },
            iter: 1000, threads: 1);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void An_eigenproblem_with_NaN_or_infinity_is_refused(string name)
    {
        var backend = Backends.Create(name);
        foreach (double bad in new[] { double.NaN, double.NegativeInfinity })
        {
            var solve = () => backend.SymmetricEigen(Build(5, (i, j) => i + j == 5 ? bad : 1), new double[5]);
            solve.Should().Throw<ArithmeticException>().WithMessage("*NaN or infinity*");
        }
    }

    [Fact]
    public void The_thread_count_changes_no_bit()
    {
        static double[] Results(int threads)
        {
            using var workspace = new Workspace(threads);
            var (a, values) = (new Random(5).PositiveDefinite(530).Copy(), new double[530]);
            var vectors = a.Copy();
            workspace.Backend.SymmetricEigen(vectors, values);
            workspace.Backend.Cholesky(a).Should().BeTrue();
            workspace.Backend.InvertFromCholesky(a);
            return [.. a.Data, .. vectors.Data, .. values];
        }

        Results(3).SequenceEqual(Results(1)).Should().BeTrue();
    }

    private static MatrixView Build(int n, Func<int, int, double> entry) =>
        new([.. Enumerable.Range(0, n * n).Select(k => entry(k / n, k % n))], 0, n, n);

    private static MatrixView LowerOnly(MatrixView a)
    {
        var lower = a.Twin();
        for (int i = 0; i < a.Rows; i++)
        {
            lower.Row(i)[(i + 1)..].Fill(double.NaN);
        }

        return lower;
    }

    private static double[] CheckEigen(IBackend backend, MatrixView a)
    {
        int n = a.Rows;
        var (vectors, values) = (LowerOnly(a), new double[n]);
        backend.SymmetricEigen(vectors, values);
        double tolerance = 4e-15 * (n + 1), norm = values.Select(Math.Abs).DefaultIfEmpty().Max();
        values.Should().BeInDescendingOrder();
        vectors.Data.Count(double.IsNaN).Should().Be(a.Data.Count(double.IsNaN));
        vectors.Times(vectors.T).ShouldMatch(Matrices.Identity(n), tolerance);
        vectors.T.Times(Build(n, (i, j) => values[i] * vectors[i, j])).ShouldMatch(a.Copy(), tolerance * norm);
        return values;
    }
}
