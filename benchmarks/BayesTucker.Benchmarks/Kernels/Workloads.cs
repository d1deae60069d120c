using System.Numerics.Tensors;
using BayesTucker.Benchmarks.Fits;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Kernels;

/// <summary>A hot loop. <paramref name="Prepare"/> makes its data, and returns the call to time.</summary>
internal sealed record Workload(string Name, double Flops, Func<Action<Workspace>> Prepare);

/// <summary>The hot loops of a fit, at typical sizes.</summary>
internal static class Workloads
{
    private const int Side = 300, Rank = 20;
    private const int Fibres = 256, EntriesPerFibre = 16, FactorRows = 64;

    private static readonly int[] Modes = [0, 1, 2], Ranks = [5, 10, 20, 60];
    private static readonly Lazy<TensorView> Cube = new(() => Tensor(Side, Side, Side));

    public static IReadOnlyList<Workload> OnBackends { get; } =
    [
        Product(512, 512, 512), Product(10, 200, 40000), Product(200, 40000, 55), Product(20, 20, 20), Product(5, 5, 5),
        .. Modes.Select(ModeProduct),
        .. Modes.Select(Contraction),
        .. Modes.Select(Gram),
        CoreSolve(10), CoreSolve(30),
        Cholesky(60), Cholesky(300), Cholesky(1500), Inverse(20), Inverse(300), Inverse(1500),
        Eigen(3), Eigen(10), Eigen(30), Eigen(100), Eigen(200), Eigen(300),
        SeriesFill(), FieldFill(), .. KroneckerWorkloads.All,
    ];

    /// <summary>The loops over observed entries and the small solves, which no back end replaces.</summary>
    public static IReadOnlyList<Workload> AlwaysManaged { get; } =
    [
        .. Ranks.Select(Expansion), .. Ranks.Select(Prediction), .. Ranks.Select(Backprojection),
        .. Ranks.Select(NormalEquations), .. Ranks.Select(RowSolve),
    ];

    private static Workload Product(int m, int k, int n) => new($"Product m {m}, k {k}, n {n}", 2.0 * m * k * n, () =>
    {
        var (a, b, c) = (Matrix(m, k), Matrix(k, n), Matrix(m, n));
        return workspace => workspace.Backend.Multiply(a, b, c);
    });

    private static Workload SeriesFill() => Fill("Series fill, 4,000 hours of 36 channels", () => NeighbourCase.Series(4000, 36));

    private static Workload FieldFill() => Fill("Field fill, 120 × 120", () => NeighbourCase.Field(120, 120));

    private static Workload Fill(string name, Func<NeighbourCase> make) => new(name, 0, () =>
    {
        using var own = new Workspace(1);
        return make().Learn(own);
    });

    private static Workload ModeProduct(int mode) => new(
        $"Mode {mode} product, {Side}³ at rank {Rank}", 2 * Math.Pow(Side, 3) * Rank, () =>
    {
        var (x, factor) = (Cube.Value, Matrix(Side, Rank));
        return Scoped(workspace => workspace.ModeProduct(x, factor.T, mode));
    });

    private static Workload Contraction(int mode) => new(
        $"Mode {mode} contraction, {Side}³ at rank {Rank}", 2 * Math.Pow(Side, 3) * Rank, () =>
    {
        var (x, y) = (Cube.Value, Tensor([.. Modes.Select(n => n == mode ? Rank : Side)]));
        return Scoped(workspace => workspace.Contract(x, y, mode));
    });

    private static Workload Gram(int mode) => new($"Mode {mode} Gram matrix, 150³", Math.Pow(150, 4), () =>
    {
        var (x, gram) = (Tensor(150, 150, 150), new MatrixView(150, 150));
        return workspace => workspace.AddGram(x, mode, gram);
    });

    /// <summary>The solve of Theorem 2, given the eigenvectors: rotate, divide by the spectrum, and rotate back.</summary>
    private static Workload CoreSolve(int rank) => new($"Core solve, {rank}³", 12 * Math.Pow(rank, 4), () =>
    {
        var (core, spectrum) = (Tensor(rank, rank, rank), Numbers(rank * rank * rank));
        MatrixView[] bases = [.. Modes.Select(_ => Matrix(rank, rank))];
        return Scoped(workspace =>
        {
            var rotated = workspace.Project(core, bases);
            TensorPrimitives.Divide(rotated.Span, spectrum, rotated.Span);
            workspace.Multiply(rotated, bases);
        });
    });

    private static Workload Cholesky(int n) =>
        OnCopy($"Cholesky {n}", n, Math.Pow(n, 3) / 3, (workspace, a) => workspace.Backend.Cholesky(a));

    private static Workload Inverse(int n) => OnCopy($"Cholesky and inverse {n}", n, Math.Pow(n, 3), (workspace, a) =>
    {
        workspace.Backend.Cholesky(a);
        workspace.Backend.InvertFromCholesky(a);
    });

    private static Workload Eigen(int n) =>
        OnCopy($"Eigen {n}", n, 0, (workspace, a) => workspace.Backend.SymmetricEigen(a, workspace.Numbers(n)));

    private static Workload RowSolve(int n) => OnCopy($"Row solve, rank {n}", n, 0, (workspace, a) =>
    {
        Span<double> b = workspace.Numbers(n);
        b.Fill(1);
        SmallCholesky.Factor(a);
        SmallCholesky.Solve(a, b);
    });

    private static Workload Expansion(int rank) => new(
        $"Expand and collapse, {Fibres} fibres at rank {rank}", 4.0 * Fibres * rank * rank, () =>
    {
        var (u, node, fibres) =
            (Matrix(2 * Fibres, rank), Matrix(rank, FibreKernels.Pad(rank)), Matrix(Fibres, FibreKernels.Pad(rank)));
        var (rows, sum) = (Enumerable.Range(0, Fibres).Select(f => 2 * f).ToArray(), node.Copy());
        return _ =>
        {
            FibreKernels.Expand(u, rows, node, fibres);
            FibreKernels.Collapse(u, rows, fibres, sum, accumulate: false);
        };
    });

    private static Workload Prediction(int rank) => OnEntries("Prediction", rank, 2 * rank, (t, u, starts, picks, values) =>
        _ => FibreKernels.Evaluate(t, u, starts, picks, values));

    private static Workload Backprojection(int rank) => OnEntries(
        "Backprojection", rank, 4 * rank, (t, u, starts, picks, values) =>
        Scoped(workspace => FibreKernels.Backproject(workspace.Copy(t), u, starts, picks, values, [])));

    private static Workload NormalEquations(int rank) => OnEntries(
        "Row equations", rank, rank * (rank + 3), (_, u, starts, picks, values) =>
    {
        var equations = new MatrixView(FactorRows, (rank + 1) * u.Columns);
        int[] rows = [.. Enumerable.Range(0, Fibres).Select(run => run % FactorRows)];
        return _ => FibreKernels.AddNormalEquations(u, rank, rows, starts, picks, values, [], equations);
    });

    /// <summary>Runs of uneven length, whose entries pick rows at random.</summary>
    private static Workload OnEntries(
        string name, int rank, int flopsEach, Func<MatrixView, MatrixView, int[], int[], double[], Action<Workspace>> prepare)
    {
        const int entries = Fibres * EntriesPerFibre;
        return new($"{name}, {entries} entries at rank {rank}", (double)entries * flopsEach, () =>
        {
            var (random, width) = (new Random(1), FibreKernels.Pad(rank));
            int[] starts = [0, .. Enumerable.Range(1, Fibres - 1).Select(_ => random.Next(entries)).Order(), entries];
            int[] picks = [.. Enumerable.Range(0, entries).Select(_ => random.Next(FactorRows))];
            return prepare(Matrix(Fibres, width), Matrix(FactorRows, width), starts, picks, Numbers(entries));
        });
    }

    /// <summary>Works on a fresh copy of a positive definite matrix. The copying is timed too.</summary>
    private static Workload OnCopy(string name, int n, double flops, Action<Workspace, MatrixView> run) => new(name, flops, () =>
    {
        var (gram, copy) = (new MatrixView(n, n), new MatrixView(n, n));
        using var setup = new Workspace(1);
        setup.Backend.AddGram(Matrix(n, 2 * n), gram);
        return Scoped(workspace =>
        {
            gram.Span.CopyTo(copy.Span);
            run(workspace, copy);
        });
    });

    private static Action<Workspace> Scoped(Action<Workspace> run) => workspace =>
    {
        using var scope = workspace.Scope();
        run(workspace);
    };

    private static MatrixView Matrix(int rows, int columns) => new(Numbers(rows * columns), 0, rows, columns);

    private static TensorView Tensor(params int[] shape) => new(Numbers(Shapes.Length(shape)), shape);

    private static double[] Numbers(int count)
    {
        var (random, numbers) = (new Random(count), new double[count]);
        foreach (ref double number in numbers.AsSpan())
        {
            number = random.NextDouble() - 0.5;
        }

        return numbers;
    }
}
