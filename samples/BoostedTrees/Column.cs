using BayesTucker;

namespace BoostedTrees;

/// <summary>The trees of one column, which work in its standard deviations.</summary>
/// <param name="Correction">Predicts what the first guess lacks.</param>
/// <param name="Miss">Predicts the size of the error that is left.</param>
/// <param name="LeastMiss">The least size that it predicts for any reading that it learnt from.</param>
internal sealed record Column(Forest Correction, Forest Miss, double LeastMiss)
{
    /// <summary>The standard deviation of a Gaussian, in its mean absolute errors.</summary>
    private static readonly double StdPerMiss = Math.Sqrt(Math.PI / 2);

    public static Column Fit(Example[] examples, int seed)
    {
        // Trees flatter themselves on what they have seen, so the errors come from a forest that lacks a third of the examples.
        var trial = Grow([.. examples.Where((_, e) => e % 3 != 0)]);
        Example[] misses = [.. examples.Where((_, e) => e % 3 == 0)
            .Select(unseen => unseen with { Label = (float)Math.Abs(unseen.Label - trial.Predict(unseen.Features)) })];
        var miss = Forest.Grow(misses, trees: 10, leastPerLeaf: 25, seed);
        double least = misses.Select(unseen => miss.Predict(unseen.Features)).DefaultIfEmpty(1).Min();
        return new(Grow(examples), miss, Math.Max(least, 0));

        Forest Grow(Example[] some) => Forest.Grow(some, trees: 60, leastPerLeaf: 5, seed);
    }

    public static Column Load(ModelArchive archive, int featureCount) => new(
        Forest.Load(archive.Part("correction"), featureCount), Forest.Load(archive.Part("miss"), featureCount),
        archive.Read("least_miss", 1, size => size is >= 0 and <= float.MaxValue)[0]);

    public void Save(ModelArchive archive)
    {
        Correction.Save(archive.Part("correction"));
        Miss.Save(archive.Part("miss"));
        archive.Add("least_miss", LeastMiss);
    }

    /// <summary>
    /// Trees cannot tell noise from what they fail to explain. The noise's variance lies between nothing and that of their
    /// smallest error, so it is taken to be half of that.
    /// </summary>
    public double Std(float[] features, Uncertainty uncertainty)
    {
        double miss = Math.Max(Miss.Predict(features), LeastMiss);
        return StdPerMiss * (uncertainty == Uncertainty.Signal ? Math.Sqrt((miss * miss) - (LeastMiss * LeastMiss / 2)) : miss);
    }
}
