using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// Pinned runs of entries. Each run has its own row of one matrix, which stays in registers, and each entry picks a row
/// of the other. Every index is checked as it is used.
/// </summary>
internal unsafe struct Runs
{
    public double* Own, Picked;
    public nint OwnStride, PickedStride;
    public int OwnCount, PickedCount;

    /// <summary>The own row of each run, or null if run j has row j.</summary>
    public int* OwnRows;

    public int* Starts, Picks;
    public int Count, Entries;

    /// <summary>A number and a weight for each entry. Either may be null where a loop says so.</summary>
    public double* Values, Weights;

    /// <summary>How far from each own row lies the row to which a backprojection adds. Null if it replaces the own row.</summary>
    public long? ToSums;

    /// <summary>What a backprojection finds for the weighted sum of the squared misfits.</summary>
    public double Squares;

    [MethodImpl(Simd.Inline)]
    public readonly double* OwnRow(nint run)
    {
        nint row = OwnRows == null ? run : OwnRows[run];
        Pinning.Require((nuint)row < (nuint)OwnCount && Starts[run] <= Starts[run + 1] && Starts[run + 1] <= Entries);
        return Own + (row * OwnStride);
    }

    /// <summary>Splits off the first runs, until they hold <paramref name="entries"/> or none is left.</summary>
    [MethodImpl(Simd.Inline)]
    public Runs Take(int entries)
    {
        int count = 1;
        while (count < Count && Starts[count] - Starts[0] < entries)
        {
            count++;
        }

        Pinning.Require(Starts[0] <= Starts[count] && Starts[count] <= Entries);
        Runs taken = this;
        (taken.Count, taken.Entries) = (count, Starts[count]);
        Starts += count;
        Count -= count;
        if (OwnRows == null)
        {
            Own += count * OwnStride;
            OwnCount -= count;
        }
        else
        {
            OwnRows += count;
        }

        return taken;
    }

    [MethodImpl(Simd.Inline)]
    public static double* Pick(double* picked, nint stride, int count, int row)
    {
        Pinning.Require((uint)row < (uint)count);
        return picked + (row * stride);
    }
}

/// <summary>Values[e] = own row · picked row.</summary>
internal readonly unsafe struct DotLoop(Runs* runs) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        double* picked = runs->Picked + first, values = runs->Values;
        int* picks = runs->Picks;
        var (stride, count) = (runs->PickedStride, runs->PickedCount);
        TRow own = default, row = default;
        for (nint j = 0; j < runs->Count; j++)
        {
            own.LoadOnce(runs->OwnRow(j) + first, width);
            for (nint e = runs->Starts[j], end = runs->Starts[j + 1]; e < end; e++)
            {
                row.Load(Runs.Pick(picked, stride, count, picks[e]), width);
                double dot = own.Dot(in row);
                values[e] = first == 0 ? dot : values[e] + dot;
            }
        }
    }
}

/// <summary>Own row = Σ Values[e] picked row, or +=.</summary>
internal readonly unsafe struct GatherLoop(Runs* runs, bool accumulate) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        double* picked = runs->Picked + first, values = runs->Values;
        int* picks = runs->Picks;
        var (stride, count) = (runs->PickedStride, runs->PickedCount);
        for (nint j = 0; j < runs->Count; j++)
        {
            double* own = runs->OwnRow(j) + first;
            TRow sum = default;
            if (accumulate)
            {
                sum.Load(own, width);
            }

            for (nint e = runs->Starts[j], end = runs->Starts[j + 1]; e < end; e++)
            {
                sum.AddScaled(values[e], Runs.Pick(picked, stride, count, picks[e]), width);
            }

            sum.Store(own, width);
        }
    }
}

/// <summary>Picked row += Values[e] own row.</summary>
internal readonly unsafe struct ScatterLoop(Runs* runs) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        double* picked = runs->Picked + first, values = runs->Values;
        int* picks = runs->Picks;
        var (stride, count) = (runs->PickedStride, runs->PickedCount);
        TRow own = default, sum = default;
        for (nint j = 0; j < runs->Count; j++)
        {
            own.Load(runs->OwnRow(j) + first, width);
            for (nint e = runs->Starts[j], end = runs->Starts[j + 1]; e < end; e++)
            {
                double* target = Runs.Pick(picked, stride, count, picks[e]);
                sum.Load(target, width);
                sum.AddScaled(values[e], in own);
                sum.Store(target, width);
            }
        }
    }
}

/// <summary>
/// Own row = Σ Weights[e] (own row · picked row − Values[e]) picked row, for rows of one band. Both may be null.
/// With <see cref="Runs.ToSums"/> the sum is added to another row instead.
/// </summary>
internal readonly unsafe struct BackprojectLoop(Runs* runs) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        double* picked = runs->Picked, values = runs->Values, weights = runs->Weights;
        int* picks = runs->Picks;
        var (stride, count) = (runs->PickedStride, runs->PickedCount);
        TRow own = default, row = default;
        double squares = 0;
        for (nint j = 0; j < runs->Count; j++)
        {
            double* target = runs->OwnRow(j);
            own.LoadOnce(target, width);
            TRow sum = default;
            if (runs->ToSums.HasValue)
            {
                target += runs->ToSums.GetValueOrDefault();
                sum.Load(target, width);
            }

            for (nint e = runs->Starts[j], end = runs->Starts[j + 1]; e < end; e++)
            {
                row.Load(Runs.Pick(picked, stride, count, picks[e]), width);
                double misfit = own.Dot(in row);
                if (values != null)
                {
                    misfit -= values[e];
                }

                double weighted = misfit;
                if (weights != null)
                {
                    weighted *= weights[e];
                }

                squares = double.MultiplyAddEstimate(weighted, misfit, squares);
                sum.AddScaled(weighted, in row);
            }

            sum.Store(target, width);
        }

        runs->Squares = squares;
    }
}

/// <summary>
/// Four rows of each run's normal equations, which end at row <paramref name="last"/>. Rows before the first stand for the first,
/// and the last may be the right-hand side. Weights may be null.
/// </summary>
internal readonly unsafe struct EquationsLoop(Runs* runs, int last, bool rightHandSide, nint columns) : IBandLoop
{
    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        double* picked = runs->Picked, weights = runs->Weights, values = rightHandSide ? runs->Values : null;
        int* picks = runs->Picks;
        var (stride, count) = (runs->PickedStride, runs->PickedCount);
        nint a = Math.Max(last - 3, 0), b = Math.Max(last - 2, 0), c = Math.Max(last - 1, 0), d = last;
        TRow sumA = default, sumB = default, sumC = default, sumD = default, row = default;
        for (nint j = 0; j < runs->Count; j++)
        {
            double* own = runs->OwnRow(j) + first;
            sumA.Load(own + (a * columns), width);
            sumB.Load(own + (b * columns), width);
            sumC.Load(own + (c * columns), width);
            sumD.Load(own + (d * columns), width);
            for (nint e = runs->Starts[j], end = runs->Starts[j + 1]; e < end; e++)
            {
                double* v = Runs.Pick(picked, stride, count, picks[e]);
                row.Load(v + first, width);
                if (weights != null)
                {
                    row.Scale(weights[e]);
                }

                double* lastFactor = values == null ? v + d : values + e;
                sumA.AddScaled(v[a], in row);
                sumB.AddScaled(v[b], in row);
                sumC.AddScaled(v[c], in row);
                sumD.AddScaled(*lastFactor, in row);
            }

            sumA.Store(own + (a * columns), width);
            sumB.Store(own + (b * columns), width);
            sumC.Store(own + (c * columns), width);
            sumD.Store(own + (d * columns), width);
        }
    }
}
