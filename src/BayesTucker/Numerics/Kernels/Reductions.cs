using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>Reduces the fibres of a row-major tensor. It skips NaN, and counts the other entries in the same pass.</summary>
internal static class Reductions
{
    /// <summary>A fibre is summed in pieces of this length, which keeps the rounding of a long sum small.</summary>
    private const int Piece = 4096;

    /// <summary>The results and counts of this many fibres stay in cache, and their rows are long enough to prefetch.</summary>
    private const int Columns = 16384;

    /// <summary>Reduces the middle mode of before × size × after entries.</summary>
    /// <param name="x">The entries.</param>
    /// <param name="size">The length of a fibre.</param>
    /// <param name="after">The distance between its entries.</param>
    /// <param name="centres">A number for each fibre, if the reduction needs one.</param>
    /// <param name="results">Gets a number for each fibre.</param>
    /// <param name="counts">Gets the number of its entries that are not NaN.</param>
    public static void Along<T>(ReadOnlySpan<double> x, int size, int after, double[]? centres, double[] results, double[] counts)
        where T : struct, IReduction
    {
        centres ??= results;
        for (int first = 0; first < results.Length; first += after)
        {
            var block = x.Slice(first * size, size * after);
            if (after == 1)
            {
                (results[first], counts[first]) = Fibre<T>(block, centres[first]);
                continue;
            }

            for (int done = 0; done < after; done += Math.Min(Columns, after - done))
            {
                var run = (first + done)..(first + done + Math.Min(Columns, after - done));
                Rows<T>(block[done..], size, after, centres.AsSpan(run), results.AsSpan(run), counts.AsSpan(run));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static (double Result, double Count) Fibre<T>(ReadOnlySpan<double> x, double centre)
        where T : struct, IReduction
    {
        double result = T.Seed, count = 0;
        while (x.Length >= Vector<double>.Count)
        {
            Vector<double> results = new(T.Seed), counts = default, centres = new(centre);
            int length = Math.Min(Piece, x.Length - (x.Length % Vector<double>.Count));
            for (int i = 0; i < length; i += Vector<double>.Count)
            {
                (results, counts) = Step<T>(new Vector<double>(x[i..]), centres, results, counts);
            }

            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                result = T.Merge(result, results[lane]);
            }

            count += Vector.Sum(counts);
            x = x[length..];
        }

        foreach (double value in x)
        {
            if (!double.IsNaN(value))
            {
                (result, count) = (T.Merge(result, T.Term(value, centre)), count + 1);
            }
        }

        return (result, count);
    }

    [MethodImpl(Simd.Hot)]
    private static void Rows<T>(
        ReadOnlySpan<double> x, int rows, int stride, ReadOnlySpan<double> centres, Span<double> results, Span<double> counts)
        where T : struct, IReduction
    {
        results.Fill(T.Seed);
        counts.Clear();
        for (int r = 0; r < rows; r++)
        {
            var row = x.Slice(r * stride, results.Length);
            int j = 0;
            for (; j <= row.Length - Vector<double>.Count; j += Vector<double>.Count)
            {
                var (result, count) = Step<T>(new(row[j..]), new(centres[j..]), new(results[j..]), new(counts[j..]));
                result.CopyTo(results[j..]);
                count.CopyTo(counts[j..]);
            }

            for (; j < row.Length; j++)
            {
                if (!double.IsNaN(row[j]))
                {
                    results[j] = T.Merge(results[j], T.Term(row[j], centres[j]));
                    counts[j]++;
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector<double> Results, Vector<double> Counts) Step<T>(
        Vector<double> x, Vector<double> centres, Vector<double> results, Vector<double> counts)
        where T : struct, IReduction
    {
        var isGap = Vector.IsNaN(x);
        var terms = Vector.ConditionalSelect(isGap, new Vector<double>(T.Seed), T.Term(x, centres));
        return (T.Merge(results, terms), counts + Vector.AndNot(Vector<double>.One, isGap));
    }
}
