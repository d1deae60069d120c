using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Solvers;

namespace BayesTucker.Field;

/// <summary>
/// How well a kernel predicts the inner readings of small groups from their outer ones. The sum over groups stands in for the
/// likelihood of the whole field, at a cost that does not grow with it.
/// </summary>
/// <param name="outer">The share of each group that is given, not predicted.</param>
/// <param name="freedom">Each group has a scale of its own, as in Student's t with these degrees of freedom.</param>
/// <param name="workspace">The threads.</param>
internal sealed class GroupLikelihood(double outer, double freedom, Workspace workspace)
{
    /// <summary>
    /// The precision of a weak prior about the start, which holds the numbers that the data says nothing about.
    /// </summary>
    private const double Pull = 0.2;

    private readonly Room[] _rooms = [.. Enumerable.Range(0, workspace.Workers.Count).Select(_ => new Room())];

    /// <summary>The negative log likelihood of each group, up to a constant.</summary>
    public double[] Losses(FieldKernel kernel, IReadOnlyList<SiteList> groups)
    {
        double[] losses = new double[groups.Count];
        workspace.Workers.For(groups.Count, (g, worker) => losses[g] = Loss(kernel, groups[g], _rooms[worker], []));
        return losses;
    }

    /// <summary>The total loss, and its slopes by the kernel's numbers.</summary>
    public (double Loss, double[] Gradient) Evaluate(FieldKernel kernel, IReadOnlyList<SiteList> groups)
    {
        var (losses, slopes) = (new double[groups.Count], new MatrixView(groups.Count, kernel.SlopeCount));
        workspace.Workers.For(groups.Count, (g, worker) => losses[g] = Loss(kernel, groups[g], _rooms[worker], slopes.Row(g)));
        double[] sums = new double[kernel.SlopeCount];
        for (int g = 0; g < groups.Count; g++)
        {
            TensorPrimitives.Add(sums, slopes.Row(g), sums);
        }

        return (losses.Sum(), kernel.Gradient(sums));
    }

    public FieldKernel Maximise(FieldKernel start, IReadOnlyList<SiteList> groups, int steps)
    {
        return Kernel(QuasiNewton.Minimise(Penalised, start.Numbers, steps));

        FieldKernel Kernel(double[] numbers) => new(numbers, start.Axes, start.Channels);

        (double, double[]) Penalised(double[] numbers)
        {
            var (loss, gradient) = Evaluate(Kernel(numbers), groups);
            double[] moved = [.. numbers.Zip(start.Numbers, (now, then) => now - then)];
            Vectors.AddScaled(Pull, moved, gradient);
            return (loss + (Pull / 2 * TensorPrimitives.SumOfSquares<double>(moved)), gradient);
        }
    }

    private double Loss(FieldKernel kernel, SiteList group, Room room, Span<double> slopes)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        var system = room.System;
        if (!system.TryCondition(kernel, group, group.Values))
        {
            return double.PositiveInfinity;
        }

        int n = group.Count, given = (int)(outer * n);
        double squares = TensorPrimitives.SumOfSquares<double>(system.Innovations[given..]), weight = freedom + n - given;

        // double.LogP1 is Log(1 + x), which loses half its digits when the freedom is large.
        double loss = weight / 2 * MathNet.Numerics.SpecialFunctions.Log1p(squares / freedom);
        for (int i = given; i < n; i++)
        {
            loss += Math.Log(system.Factor[i, i]);
        }

        if (!slopes.IsEmpty && n > 0)
        {
            kernel.AddSlopes(group, ByCovariance(room, given, weight / (freedom + squares)), slopes);
        }

        return loss;
    }

    /// <summary>
    /// The slopes by the lower triangle of the covariance K: those of K⁻¹ − precision·ααᵀ with α = K⁻¹y, less the same for the
    /// given readings alone. The leading rows of X = L⁻¹ are the given readings' own, so one inverse serves both.
    /// </summary>
    private static MatrixView ByCovariance(Room room, int given, double precision)
    {
        var innovations = room.System.Innovations;
        int n = innovations.Length, width = MaternTerm.Padded(n);
        var all = new MatrixView(Scratch.AtLeast(ref room.Numbers, ((2 * n) + 2) * width), 0, (2 * n) + 2, width);
        MatrixView inverse = all.RowRange(0, n), slopes = all.RowRange(n, n);
        all.Span.Clear();
        for (int i = 0; i < n; i++)
        {
            inverse[i, i] = 1;
        }

        SmallProducts.SolveLower(room.System.Factor, inverse);
        var inner = inverse.RowRange(given, n - given);
        SmallProducts.Multiply(inner.ColumnRange(0, n).T, inner, slopes);

        Span<double> whole = all.Row(2 * n), part = all.Row((2 * n) + 1);
        for (int i = 0; i < n; i++)
        {
            Vectors.AddScaled(innovations[i], inverse.Row(i), i < given ? part : whole);
        }

        TensorPrimitives.Add(whole, part, whole);
        for (int i = 0; i < n; i++)
        {
            var row = slopes.Row(i);
            Vectors.AddScaled(-precision * whole[i], whole, row);
            Vectors.AddScaled(precision * part[i], part, row);
            row[i] /= 2;
            row[(i + 1)..].Clear();
        }

        return slopes;
    }

    /// <summary>One thread's memory.</summary>
    private sealed class Room
    {
        public double[] Numbers = [];

        public KrigingSystem System { get; } = new();
    }
}
