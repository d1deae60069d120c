using System.CommandLine;

namespace BayesTucker.Cli.Fitting;

/// <summary>
/// A way to get from data to an <see cref="Estimate"/>, with the options that choose it. <see cref="Routes"/> lists them.
/// </summary>
internal abstract class FitRoute
{
    /// <summary>The options of this route alone. The first one chooses it.</summary>
    public abstract IReadOnlyList<Option> Options { get; }

    /// <summary>Whether its estimate has an <see cref="Estimate.Model"/>, which saving, factors and the report need.</summary>
    public virtual bool GivesModel => true;

    public abstract Estimate Fit(FitJob job, ParseResult line);
}
