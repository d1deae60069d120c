namespace BayesTucker.IO.Metadata;

/// <summary>What a tensor's entries say about some values, if they are not those values themselves.</summary>
internal abstract record Statistic
{
    /// <summary>Their predictive standard deviations.</summary>
    public sealed record Std : Statistic;

    /// <summary>The values that they stay at or below with some probability.</summary>
    public sealed record Quantile(double Probability) : Statistic;

    /// <summary>Codes from 0, each of which has a meaning.</summary>
    public sealed record Flag(string[] Meanings) : Statistic;
}

/// <summary>A statistic that is written in one file with its values, and its entries in row-major order.</summary>
internal sealed record Ancillary(Statistic Statistic, double[] Values);
