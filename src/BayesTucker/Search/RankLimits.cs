using System.Globalization;
using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>The ranks that the caller's limits and the memory allow.</summary>
/// <param name="settings">The caller's limits.</param>
/// <param name="shape">The tensor's shape.</param>
/// <param name="entries">The number of entries that are held as a list, which is zero for dense data.</param>
/// <param name="hasGaps">True if each row has equations of its own.</param>
internal sealed class RankLimits(FitSettings settings, int[] shape, double entries, bool hasGaps)
{
    /// <summary>True if the last call to <see cref="Allow"/> cut a mode below what its size permits.</summary>
    public bool[] WasCut { get; } = new bool[shape.Length];

    /// <summary>The highest rank that means anything in a mode.</summary>
    public static int Natural(int[] shape, int mode) => (int)Math.Min(shape[mode], Shapes.Cells(shape) / shape[mode]);

    /// <summary>Refuses a fit whose smallest trial cannot fit in memory, before any is spent.</summary>
    public void Check() =>
        Check([.. settings.Modes.Select(mode => mode.IsRankFixed ? mode.Limit : Math.Min(mode.Limit, 2))], settings.Options.Method);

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
    public int[] Allow(int[] wish, int[]? least = null)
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

        for (int n = 0; n < rank.Length; n++)
        {
            bool couldGrow = !modes[n].IsRankFixed && rank[n] < Natural(shape, n);
            WasCut[n] = couldGrow && (rank[n] < wish[n] || rank[n] == modes[n].Limit);
        }

        return rank;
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
            factors += (8.0 * shape[n] * (rank[n] + 2)) + (8.0 * rank[n] * rank[n]);
            rows = Math.Max(rows, shape[n] * perRow);
        }

        int forWeights = settings.Options.Noise == NoiseModel.Gaussian ? 0 : (12 * rank.Length) + 60;
        double lists = entries * ((20 * rank.Length) + 28 + forWeights);
        double bytes = lists + (8 * ((16 * core) + factors + (2 * rows)));
        return Math.Max(core, rows) > Array.MaxLength ? Math.Max(bytes, 2 * settings.MemoryLimit) : bytes;
    }
}
