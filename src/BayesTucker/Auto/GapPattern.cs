using BayesTucker.Tensors;

namespace BayesTucker.Auto;

/// <summary>
/// Gaps that come as whole fibres, such as all hours of a sensor's day. They are harder to fill than single ones.
/// </summary>
/// <param name="Shape">The tensor's shape.</param>
/// <param name="Mode">The mode that the fibres run along.</param>
/// <param name="Observed">The keys of the fibres that have an observed entry, in rising order.</param>
internal sealed record GapPattern(int[] Shape, int Mode, long[] Observed)
{
    /// <summary>Fibres count as a pattern when they account for this share of the gaps.</summary>
    private const double LeastShare = 0.2;

    /// <summary>A key must be exact as a double, which is how it is saved.</summary>
    private const double MostFibres = 1L << 53;

    /// <summary>The fibres that account for most gaps, and their share of them. Null if the gaps are scattered.</summary>
    public static (GapPattern Pattern, double Share)? Find(SparseTensor entries)
    {
        // A slice with no entry says nothing about the gaps within the others.
        int[] used = Array.ConvertAll(entries.IndexStorage, indices => indices.Distinct().Count());
        double density = entries.Count / Shapes.Cells(used);
        (GapPattern Pattern, double Share)? Along(int mode)
        {
            var pattern = new GapPattern(entries.Sizes, mode, []);
            long[] observed = [.. Enumerable.Range(0, entries.Count).Select(pattern.KeysOf(entries)).Distinct().Order()];
            double inside = DensityInside((double)entries.Count / observed.Length, used[mode]);
            double share = (1 - (density / inside)) / (1 - density);

            // Where most fibres would be empty by chance, those that are empty for a reason are no harder to fill.
            bool isChance = Math.Pow(1 - inside, used[mode]) > 0.5;
            return share >= LeastShare && !isChance ? (pattern with { Observed = observed }, share) : null;
        }

        return Enumerable.Range(0, used.Length)
            .Where(n => density < 1 && used[n] > 1 && Shapes.Cells(entries.Sizes) / entries.Sizes[n] < MostFibres)
            .Select(Along).MaxBy(found => found?.Share ?? 0);
    }

    /// <summary>Gives the key of each entry's fibre.</summary>
    public Func<int, long> KeysOf(SparseTensor entries) => entry => Key(entries.IndexOf(entry));

    /// <summary>The row-major place of an entry's fibre among all those along the mode.</summary>
    public long Key(ReadOnlySpan<int> index)
    {
        long key = 0;
        for (int n = 0; n < index.Length; n++)
        {
            key = n == Mode ? key : (key * Shape[n]) + index[n];
        }

        return key;
    }

    public bool IsInEmptyFibre(ReadOnlySpan<int> index) => Array.BinarySearch(Observed, Key(index)) < 0;

    /// <summary>
    /// The density ρ of scattered entries at which a fibre that is not empty holds Lρ / (1 − (1 − ρ)ᴸ) of them.
    /// </summary>
    private static double DensityInside(double meanCount, int length)
    {
        double density = meanCount / length;
        for (int step = 0; step < 100; step++)
        {
            density = meanCount * (1 - Math.Pow(1 - density, length)) / length;
        }

        return density;
    }
}
