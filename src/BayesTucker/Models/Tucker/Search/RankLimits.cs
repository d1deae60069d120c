using System.Globalization;
using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>The widths that the limits allow a start.</summary>
/// <param name="Rank">The width of each mode.</param>
/// <param name="IsCut">True for each mode that a limit keeps below what its size permits.</param>
internal sealed record AllowedRank(int[] Rank, bool[] IsCut)
{
    /// <summary>True if a fit of the given rank kept every component of a mode that was cut.</summary>
    public bool IsReachedBy(int[] rank) => rank.Where((r, n) => IsCut[n] && r == Rank[n]).Any();
}

/// <summary>The ranks that the caller's limits and the memory allow.</summary>
/// <param name="settings">The caller's limits.</param>
/// <param name="shape">The tensor's shape.</param>
/// <param name="entries">The number of entries that are held as a list, which is zero for dense data.</param>
/// <param name="hasGaps">True if each row has equations of its own.</param>
internal sealed class RankLimits(FitSettings settings, int[] shape, double entries, bool hasGaps)
{
    /// <summary>Numbers that a sweep holds for each entry of the core and of a factor: copies, steps and covariances.</summary>
    private const int CoreCopies = 16, FactorCopies = 8;

    /// <summary>Bytes for each listed entry, and for each of its indices, in the layouts that the sums read.</summary>
    private const int EntryBytes = 28, IndexBytes = 20;

    /// <summary>What learnt weights add to those, with a copy for the best posterior and one for a trial.</summary>
    private const int WeightEntryBytes = 76, WeightIndexBytes = 12;

    /// <summary>The highest rank that means anything in a mode.</summary>
    public static int Natural(int[] shape, int mode) => (int)Math.Min(shape[mode], Shapes.Cells(shape) / shape[mode]);

    /// <summary>Refuses a fit whose smallest trial cannot fit in memory, before any is spent.</summary>
    public void Check() => Check(
        [.. settings.Modes.Select(mode => mode.IsRankFixed ? mode.Limit : Math.Min(mode.Limit, 2))], settings.Options.Method);

    /// <summary>Refuses a rank that cannot fit in memory.</summary>
    public void Check(int[] rank, CompletionMethod method)
    {
        double bytes = Bytes(rank, method);
        if (bytes > settings.MemoryLimit)
        {
            string advice = method == CompletionMethod.Exact
                ? "Use the separable method or a lower rank."
                : "Use a lower rank, fewer entries or blocks.";
            throw new InsufficientMemoryException(string.Create(
                CultureInfo.InvariantCulture,
                $"Fitting the {Shapes.Describe(shape)} tensor at rank {Shapes.Place(rank)} needs about {Size(bytes)} of memory, "
                + $"but the limit is {Size(settings.MemoryLimit)}. {advice}"));
        }
    }

    /// <summary>
    /// The nearest rank to a wish that is within the limits. It is lowered no further than <paramref name="least"/>.
    /// </summary>
    public AllowedRank Allow(int[] wish, int[]? least = null)
    {
        var modes = settings.Modes;
        bool CanLower(int width, int n) => !modes[n].IsRankFixed && width > (least?[n] ?? 1);
        int[] rank = [.. modes.Select((mode, n) => mode.FixedFactor is null ? Math.Min(wish[n], mode.Limit) : mode.Limit)];
        while (Shapes.Cells(rank) > settings.CoreLimit || Bytes(rank, CompletionMethod.Separable) > settings.MemoryLimit)
        {
            int[] free = [.. Enumerable.Range(0, rank.Length).Where(n => CanLower(rank[n], n))];
            if (free.Length == 0)
            {
                break;
            }

            rank[free.MaxBy(n => rank[n])]--;
        }

        bool IsCut(int r, int n) => !modes[n].IsRankFixed && r < Natural(shape, n) && (r < wish[n] || r == modes[n].Limit);
        return new AllowedRank(rank, [.. rank.Select(IsCut)]);
    }

    private static string Size(double bytes) => bytes < 1e7
        ? string.Create(CultureInfo.InvariantCulture, $"{Math.Ceiling(bytes / 1e3):N0} kB")
        : string.Create(CultureInfo.InvariantCulture, $"{bytes / 1e6:N0} MB");

    /// <summary>An estimate of the working memory. Infinity stands for an array that would be too long.</summary>
    private double Bytes(int[] rank, CompletionMethod method)
    {
        double core = Shapes.Cells(rank), factors = 0, rows = 0;
        for (int n = 0; n < rank.Length; n++)
        {
            double others = core / rank[n], square = (rank[n] + 1.0) * (rank[n] + 3);
            double withGaps = method == CompletionMethod.Exact ? (others * others) + (4 * square) : square;
            double perRow = hasGaps ? withGaps : entries > 0 ? rank[n] : others;
            factors += FactorCopies * ((shape[n] * (rank[n] + 2.0)) + ((double)rank[n] * rank[n]));
            rows = Math.Max(rows, shape[n] * perRow);
        }

        int forWeights = settings.Options.Noise == NoiseModel.Gaussian ? 0 : (WeightIndexBytes * rank.Length) + WeightEntryBytes;
        double lists = entries * ((IndexBytes * rank.Length) + EntryBytes + forWeights);
        double bytes = lists + (sizeof(double) * ((CoreCopies * core) + factors + (2 * rows)));
        return Math.Max(core, rows) > Array.MaxLength ? Math.Max(bytes, 2 * settings.MemoryLimit) : bytes;
    }
}
