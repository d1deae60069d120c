using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>The inner loop over pairs of entries that share a fibre, on the calling thread.</summary>
internal static unsafe class PairKernel
{
    /// <summary>A fibre's list is read four places at a time, so it is followed by this many that stay zero.</summary>
    public const int Padding = 3;

    /// <summary>A place has 16 bits, so that the lists stay in cache.</summary>
    public const int MostRows = 1 << 15;

    /// <summary>How many entries early a list is fetched.</summary>
    private const int Ahead = 3;

    /// <summary>
    /// Multiplies each entry of one row by those that its fibre has had so far, and then appends it to them. The product with an
    /// entry of row j is added to sums[2j] if their bits agree, and otherwise to sums[2j + 1]. Rows must come in rising order.
    /// </summary>
    /// <param name="row">The row.</param>
    /// <param name="entries">Twice each entry's fibre, plus its bit.</param>
    /// <param name="values">Each entry's value.</param>
    /// <param name="lists">For each fibre, where its list starts and where it ends so far.</param>
    /// <param name="places">Where the listed entries' products go in the sums. Zero before the first call.</param>
    /// <param name="seen">Their values. Zero before the first call.</param>
    /// <param name="sums">Two numbers for each earlier row.</param>
    [MethodImpl(Simd.Hot)]
    public static void AddRow(
        int row, ReadOnlySpan<int> entries, ReadOnlySpan<double> values, Span<int> lists, Span<ushort> places,
        Span<double> seen, Span<double> sums)
    {
        Pinning.Require(values.Length == entries.Length && places.Length >= seen.Length);
        Pinning.Require(row < MostRows && sums.Length >= 2 * row);
        fixed (double* pSeen = seen, pSums = sums)
        fixed (ushort* pPlaces = places)
        {
            for (int e = 0; e < entries.Length; e++)
            {
                // The lists' lengths cannot be predicted, so the processor does not reach a later one by itself.
                nint ahead = lists[entries[Math.Min(e + Ahead, entries.Length - 1)] & ~1];
                Simd.Prefetch((double*)(pPlaces + ahead));
                Simd.Prefetch(pSeen + ahead);
                Simd.Prefetch(pSeen + ahead + 8);
                Simd.Prefetch(pSeen + ahead + 16);
                Simd.Prefetch(pSeen + ahead + 24);

                int entry = entries[e];
                nint bit = entry & 1, k = lists[entry & ~1], end = lists[entry | 1]++;
                Pinning.Require((nuint)k <= (nuint)end && end + Padding < seen.Length);
                double value = values[e];
                for (; k < end; k += 4)
                {
                    double* a = pSums + (pPlaces[k] ^ bit), b = pSums + (pPlaces[k + 1] ^ bit);
                    double* c = pSums + (pPlaces[k + 2] ^ bit), d = pSums + (pPlaces[k + 3] ^ bit);
                    double toA = Sum(value, pSeen[k], *a), toB = Sum(value, pSeen[k + 1], *b);
                    double toC = Sum(value, pSeen[k + 2], *c), toD = Sum(value, pSeen[k + 3], *d);

                    // Padding comes last and may share a real entry's place, so it is written first.
                    *d = toD;
                    *c = toC;
                    *b = toB;
                    *a = toA;
                }

                pPlaces[end] = (ushort)((2 * row) + bit);
                pSeen[end] = value;
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Sum(double a, double b, double sum) => double.MultiplyAddEstimate(a, b, sum);
}
