using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// The inner loops over observed entries, on the calling thread. Every matrix is row-major. Rows that are added or
/// multiplied as vectors have a length from <see cref="Pad"/>, and hold zeros in the padding.
/// </summary>
internal static unsafe class FibreKernels
{
    // The entries that are taken together where a kernel needs several passes, so that the later ones find their rows in cache.
    private const int Batch = 256;

    private enum Loop
    {
        Dot,
        Gather,
        GatherOnto,
        Scatter,
        Backproject,
        Equations,
    }

    /// <summary>Rounds a row length up to a whole number of vectors.</summary>
    public static int Pad(int length) => (length + 3) & ~3;

    /// <summary>C[f] = Σₖ U[rows[f], k] B[k]: contracts one mode for each child of a node. B and C are padded.</summary>
    public static void Expand(MatrixView u, ReadOnlySpan<int> rows, MatrixView b, MatrixView c)
    {
        Pinning.Require(b.Rows <= u.Columns && rows.Length <= c.Rows && b.Columns == c.Columns);
        if (b.Rows == 0)
        {
            c.RowRange(0, rows.Length).Clear();
        }

        MultiplyPicked(in u, rows, in b, in c, adjoint: false, accumulate: false);
    }

    /// <summary>B[k] = Σ_f U[rows[f], k] C[f], or +=: the adjoint of <see cref="Expand"/>.</summary>
    public static void Collapse(MatrixView u, ReadOnlySpan<int> rows, MatrixView c, MatrixView b, bool accumulate)
    {
        Pinning.Require(b.Rows <= u.Columns && rows.Length <= c.Rows && b.Columns == c.Columns);
        if (rows.IsEmpty && !accumulate)
        {
            b.Clear();
        }

        MultiplyPicked(in u, rows, in b, in c, adjoint: true, accumulate);
    }

    /// <summary>x[e] = T[f]·U[rows[e]] for each entry e in starts[f]..starts[f + 1], for every row f of T.</summary>
    public static void Evaluate(MatrixView t, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, Span<double> x)
    {
        if (t.Columns == 0 && t.Rows > 0)
        {
            x[starts[0]..starts[t.Rows]].Clear();
        }

        Run(Loop.Dot, in t, [], t.Rows, in u, starts, rows, x);
    }

    /// <summary>S[f] = Σₑ x[e] U[rows[e]]: the adjoint of <see cref="Evaluate"/>.</summary>
    public static void Gather(
        MatrixView s, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows, ReadOnlySpan<double> x) =>
        Run(Loop.Gather, in s, [], s.Rows, in u, starts, rows, x);

    /// <summary>
    /// Replaces T[f] with Σₑ w[e] (T[f]·U[rows[e]] − y[e]) U[rows[e]] in one pass.
    /// Empty <paramref name="values"/> stand for zeros, and empty <paramref name="weights"/> for ones.
    /// </summary>
    public static void Backproject(
        MatrixView t, MatrixView u, ReadOnlySpan<int> starts, ReadOnlySpan<int> rows,
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights) =>
        Run(Loop.Backproject, in t, [], t.Rows, in u, starts, rows, values, weights);

    /// <summary>For each run j and each entry e in starts[j]..starts[j + 1]: B[rows[j]] += x[e] T[fibres[e]].</summary>
    public static void AddToRows(
        MatrixView t, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres,
        ReadOnlySpan<double> x, MatrixView b) =>
        Run(Loop.GatherOnto, in b, rows, rows.Length, in t, starts, fibres, x);

    /// <summary>
    /// For each run j and each entry e in it, with v = T[fibres[e]] and d = X[rows[j]]·v − y[e]: B[rows[j]] += w[e] d v.
    /// Empty <paramref name="values"/> stand for zeros, and empty <paramref name="weights"/> for ones.
    /// </summary>
    /// <returns>Σ w d².</returns>
    public static double BackprojectToRows(
        MatrixView t, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres,
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, MatrixView x, MatrixView b)
    {
        Pinning.Require(x.Rows == b.Rows && x.Columns == b.Columns && x.RowStride == b.RowStride);
        fixed (double* sums = b)
        {
            return Run(Loop.Backproject, in x, rows, rows.Length, in t, starts, fibres, values, weights, sums: sums);
        }
    }

    /// <summary>T[fibres[e]] += x[e] B[rows[j]]: the adjoint of <see cref="AddToRows"/>.</summary>
    public static void AddToFibres(
        MatrixView t, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres,
        ReadOnlySpan<double> x, MatrixView b) =>
        Run(Loop.Scatter, in b, rows, rows.Length, in t, starts, fibres, x);

    /// <summary>
    /// Adds each run's normal equations to row rows[j] of <paramref name="equations"/>, read as (rank + 1) × T.Columns.
    /// With v = T[fibres[e]], the lower triangle of the first rank rows gains Σ w v vᵀ and the last row Σ w y v.
    /// What lies above the diagonal is unspecified. Empty <paramref name="weights"/> stand for ones.
    /// </summary>
    public static void AddNormalEquations(
        MatrixView t, int rank, ReadOnlySpan<int> rows, ReadOnlySpan<int> starts, ReadOnlySpan<int> fibres,
        ReadOnlySpan<double> values, ReadOnlySpan<double> weights, MatrixView equations) =>
        Run(Loop.Equations, in equations, rows, rows.Length, in t, starts, fibres, values, weights, rank);

    /// <summary>Pins the operands of the loops in <see cref="Runs"/>, checks that they fit, and runs one of the loops.</summary>
    /// <returns><see cref="Runs.Squares"/>.</returns>
    [MethodImpl(Simd.Hot)]
    private static double Run(
        Loop loop, in MatrixView own, ReadOnlySpan<int> ownRows, int count, in MatrixView picked, ReadOnlySpan<int> starts,
        ReadOnlySpan<int> picks, ReadOnlySpan<double> values, ReadOnlySpan<double> weights = default, int rank = 0,
        double* sums = null)
    {
        if (count == 0)
        {
            return 0;
        }

        int columns = picked.Columns, entries = starts[count];
        Pinning.Require(
            rank <= columns && (loop == Loop.Equations ? own.Columns >= (rank + 1L) * columns : own.Columns == columns));
        Pinning.Require(starts[0] >= 0 && entries <= picks.Length && (weights.IsEmpty || entries <= weights.Length));
        Pinning.Require(entries <= values.Length || (values.IsEmpty && loop == Loop.Backproject));
        fixed (double* pOwn = own, pPicked = picked, pValues = values, pWeights = weights)
        fixed (int* pRows = ownRows, pStarts = starts, pPicks = picks)
        {
            var runs = new Runs
            {
                Own = pOwn,
                OwnStride = own.RowStride,
                OwnCount = own.Rows,
                OwnRows = pRows,
                Picked = pPicked,
                PickedStride = picked.RowStride,
                PickedCount = picked.Rows,
                Starts = pStarts,
                Picks = pPicks,
                Count = count,
                Entries = entries,
                Values = pValues,
                Weights = pWeights,
                ToSums = sums == null ? null : sums - pOwn,
            };
            switch (loop)
            {
                case Loop.Dot:
                    var dot = new DotLoop(&runs);
                    Bands.Run(ref dot, 0, columns);
                    break;
                case Loop.Gather or Loop.GatherOnto:
                    var gather = new GatherLoop(&runs, loop == Loop.GatherOnto);
                    Bands.Run(ref gather, 0, columns);
                    break;
                case Loop.Scatter:
                    var scatter = new ScatterLoop(&runs);
                    Bands.Run(ref scatter, 0, columns);
                    break;
                case Loop.Backproject when Bands.IsOne(columns):
                    var backproject = new BackprojectLoop(&runs);
                    Bands.Run(ref backproject, 0, columns);
                    break;
                case Loop.Backproject:
                    runs.Squares = BackprojectWide(runs, columns);
                    break;
                default:
                    AddEquations(runs, rank, columns);
                    break;
            }

            return runs.Squares;
        }
    }

    /// <summary>Rows that are too long for the registers take two passes, with the misfits kept in between.</summary>
    [MethodImpl(Simd.Hot)]
    private static double BackprojectWide(Runs all, int columns)
    {
        double squares = 0;
        for (Runs runs; all.Count > 0;)
        {
            runs = all.Take(Batch);
            int start = runs.Starts[0], end = runs.Entries;
            double[] misfits = ArrayPool<double>.Shared.Rent(Math.Max(end - start, 2 * Batch));
            fixed (double* origin = misfits)
            {
                runs.Values = origin - start;
                var dot = new DotLoop(&runs);
                Bands.Run(ref dot, 0, columns);
                squares += Weigh(
                    origin, all.Values == null ? null : all.Values + start, all.Weights == null ? null : all.Weights + start,
                    end - start);
                runs.Own += runs.ToSums ?? 0;
                var gather = new GatherLoop(&runs, accumulate: runs.ToSums is not null);
                Bands.Run(ref gather, 0, columns);
            }

            ArrayPool<double>.Shared.Return(misfits);
        }

        return squares;
    }

    /// <summary>Turns each x into w (x − y), and returns Σ w (x − y)². The values and the weights may be null.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Weigh(double* x, double* values, double* weights, int count)
    {
        Vector<double> sums = default;
        int e = 0;
        for (; e <= count - Vector<double>.Count; e += Vector<double>.Count)
        {
            var misfits = values == null ? Vector.Load(x + e) : Vector.Load(x + e) - Vector.Load(values + e);
            var weighted = weights == null ? misfits : misfits * Vector.Load(weights + e);
            weighted.Store(x + e);
            sums = Vector.MultiplyAddEstimate(weighted, misfits, sums);
        }

        double sum = Vector.Sum(sums);
        for (; e < count; e++)
        {
            double misfit = values == null ? x[e] : x[e] - values[e];
            x[e] = weights == null ? misfit : weights[e] * misfit;
            sum += x[e] * misfit;
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddEquations(Runs all, int rank, int columns)
    {
        for (Runs runs; all.Count > 0;)
        {
            runs = all.Take(Batch);
            for (int last = rank; last >= 0; last -= 4)
            {
                var loop = new EquationsLoop(&runs, last, last == rank, columns);
                int needed = last == rank ? columns : Math.Min(columns, (last + Simd.Lanes) & -Simd.Lanes);
                Bands.Run(ref loop, 0, needed, crowded: true);
            }
        }
    }

    /// <summary>
    /// Copies the picked rows of U together block by block, and multiplies each block with the tiles of any product.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    private static void MultiplyPicked(
        in MatrixView u, ReadOnlySpan<int> rows, in MatrixView b, in MatrixView c, bool adjoint, bool accumulate)
    {
        const int side = 48;
        double* block = stackalloc double[side * side];
        fixed (double* pu = u, pb = b, pc = c)
        {
            for (int f = 0; f < rows.Length; f += side)
            {
                for (int k = 0; k < b.Rows; k += side)
                {
                    int count = Math.Min(side, rows.Length - f), depth = Math.Min(side, b.Rows - k);
                    for (int i = 0; i < count; i++)
                    {
                        Packing.Copy(Runs.Pick(pu + k, u.RowStride, u.Rows, rows[f + i]), block + (i * depth), depth);
                    }

                    double* fromB = pb + ((nint)k * b.RowStride), fromC = pc + ((nint)f * c.RowStride);
                    double gain = (adjoint ? accumulate || f > 0 : k > 0) ? 1 : 0;
                    if (adjoint)
                    {
                        Strip.Multiply(block, 1, depth, fromC, c.RowStride, fromB, b.RowStride, depth, count, b.Columns, gain);
                    }
                    else
                    {
                        Strip.Multiply(block, depth, 1, fromB, b.RowStride, fromC, c.RowStride, count, depth, b.Columns, gain);
                    }
                }
            }
        }
    }
}
