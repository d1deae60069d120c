using System.Numerics;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>Γᵢaᵢ = mᵢ for each index i of one mode, with the other modes' loadings held still.</summary>
/// <param name="Gram">A row per pair of components. It has a column per index, or one column if all indices share Γ.</param>
/// <param name="Moment">A row per component and a column per index.</param>
internal readonly record struct NormalEquations(MatrixView Gram, MatrixView Moment)
{
    /// <summary>The equations of complete data, whose Γ is the entrywise product of the other modes' Gram matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NormalEquations Shared(Workspace workspace, MatrixView[] loadings, int mode, MatrixView moment)
    {
        var gram = workspace.Matrix(Loadings.Pairs(moment.Rows), 1);
        for (int r = 0; r < moment.Rows; r++)
        {
            for (int s = 0; s <= r; s++)
            {
                double product = 1;
                for (int n = 0; n < loadings.Length; n++)
                {
                    product *= n == mode ? 1 : Elementwise.Dot(loadings[n].Row(r), loadings[n].Row(s));
                }

                gram[Loadings.Pair(r, s), 0] = product;
            }
        }

        return new NormalEquations(gram, moment);
    }

    public bool IsShared => Gram.Columns == 1;

    public double GramAt(int index, int r, int s) => Gram[Loadings.Pair(r, s), IsShared ? 0 : index];

    /// <summary>
    /// Coordinate descent on all indices at once (hierarchical ALS), until a pass moves the loadings by less than
    /// <paramref name="tolerance"/> times what the first pass did.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Workspace workspace, MatrixView loadings, bool signed, double tolerance, int passes)
    {
        using var scope = workspace.Scope();
        Span<double> slope = workspace.Numbers(loadings.Columns);
        double first = 0;
        for (int pass = 0; pass < passes; pass++)
        {
            double moved = 0;
            for (int r = 0; r < loadings.Rows; r++)
            {
                Slope(loadings, r, slope);
                moved += Step(slope, Gram.Row(Loadings.Pair(r, r)), signed ? double.NegativeInfinity : 0, loadings.Row(r));
            }

            first = pass == 0 ? moved : first;
            if (moved <= tolerance * tolerance * first)
            {
                return;
            }
        }
    }

    /// <summary>2aᵢᵀmᵢ − aᵢᵀΓᵢaᵢ in scratch: how much of each slice's sum of squares the loadings explain.</summary>
    public Span<double> Explained(Workspace workspace, MatrixView loadings)
    {
        Span<double> explained = workspace.Zeros(1, loadings.Columns).Span, slope = workspace.Numbers(loadings.Columns);
        for (int r = 0; r < loadings.Rows; r++)
        {
            Slope(loadings, r, slope);
            Elementwise.AddScaled(1, Moment.Row(r), slope);
            Elementwise.Multiply(loadings.Row(r), slope);
            Elementwise.AddScaled(1, slope, explained);
        }

        return explained;
    }

    /// <summary>Moves one component to its best value above a floor, and returns the squared distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Step(ReadOnlySpan<double> slope, ReadOnlySpan<double> curvature, double floor, Span<double> loading)
    {
        int i = 0, lanes = Vector<double>.Count;
        var moves = Vector<double>.Zero;
        for (; i <= loading.Length - lanes; i += lanes)
        {
            var curve = curvature.Length == 1 ? new Vector<double>(curvature[0]) : new Vector<double>(curvature[i..]);
            var old = new Vector<double>(loading[i..]);
            var best = Vector.MaxNative(old + (new Vector<double>(slope[i..]) / curve), new Vector<double>(floor));
            best = Vector.ConditionalSelect(Vector.GreaterThan(curve, Vector<double>.Zero), best, old);
            moves += (best - old) * (best - old);
            best.CopyTo(loading[i..]);
        }

        double moved = Vector.Sum(moves);
        for (; i < loading.Length; i++)
        {
            double curve = curvature[curvature.Length == 1 ? 0 : i], old = loading[i];
            loading[i] = curve > 0 ? Math.Max(old + (slope[i] / curve), floor) : old;
            moved += (loading[i] - old) * (loading[i] - old);
        }

        return moved;
    }

    /// <summary>Entry r of mᵢ − Γᵢaᵢ, for each index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Slope(MatrixView loadings, int r, Span<double> slope)
    {
        Moment.Row(r).CopyTo(slope);
        for (int s = 0; s < loadings.Rows; s++)
        {
            ReadOnlySpan<double> gram = Gram.Row(Loadings.Pair(r, s)), loading = loadings.Row(s);
            if (IsShared)
            {
                Elementwise.AddScaled(-gram[0], loading, slope);
                continue;
            }

            for (int i = 0; i < slope.Length; i++)
            {
                slope[i] -= gram[i] * loading[i];
            }
        }
    }
}
