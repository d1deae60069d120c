using System.Text.Json.Nodes;
using BayesTucker.Posteriors;

namespace BayesTucker.IO.Models;

/// <summary>
/// The manifest's record of one model, whose arrays have names that start with its prefix.
/// <see cref="Fitted"/> and <see cref="FitSummary"/> document the parts.
/// </summary>
internal sealed record ModelEntry(
    string Prefix, double Weight, int[] Rank, double NoiseStd,
    double Scale, double NoisePrecision, double CorePrecision, double NoiseInflation, FactorEntry[] Factors, JsonObject Options,
    int Iterations, bool Converged, bool RankLimitReached, bool HasStructure, long ObservedCount, double ExplainedShare,
    SweepEntry[] History, Saturation Saturation = default, WarningEntry[]? Warnings = null)
{
    public static ModelEntry Of(TuckerModel model, string prefix, double weight = 1)
    {
        var fitted = model.Fitted;
        return new ModelEntry(
            prefix, weight, [.. model.Rank], model.NoiseStd,
            fitted.Scale, fitted.NoisePrecision, fitted.CorePrecision, fitted.NoiseInflation,
            [.. fitted.Modes.Select(mode => new FactorEntry(mode.IsFixed, mode.Smoothness.Strength, mode.Smoothness.Order))],
            OptionsEntry.Of(model.Options),
            model.Iterations, model.Converged, model.RankLimitReached, model.HasStructure,
            model.ObservedCount, model.ExplainedShare,
            [.. model.History.Select(
                sweep => new SweepEntry(sweep.Iteration, sweep.Stage, [.. sweep.Rank], sweep.LowerBound, sweep.NoiseStd))],
            model.Saturation, WarningEntry.Of(fitted.Diagnosis.WarningDetails));
    }

    /// <summary>Checks all that can be checked without the arrays.</summary>
    public void Check(int order)
    {
        Manifest.Require(Rank.Length == order && Rank.All(size => size > 0), "rank");
        Manifest.Require(double.IsFinite(Scale) && Scale >= 0 && CorePrecision >= 0, "scale");
        Manifest.Require(NoisePrecision > 0 && double.IsFinite(NoiseInflation) && NoiseInflation > 0, "noise level");
        Manifest.Require(
            Factors.Length == order
            && Factors.All(factor => factor is { Smoothness: >= 0 and <= double.MaxValue, SmoothnessOrder: >= 0 and <= 3 }),
            "list of factors");
        Manifest.RequireValid(Saturation);
        Manifest.Require(Iterations >= 0 && ObservedCount >= 0 && double.IsFinite(ExplainedShare), "summary");
        Manifest.Require(
            History.Length > 0 && History.All(sweep => sweep?.Rank.Length == order && Enum.IsDefined(sweep.Stage)), "history");
    }

    public FitSummary ToSummary() => new(
        [.. History.Select(sweep => new FitProgress(
            sweep.Iteration, sweep.Stage, new IndexList(sweep.Rank), sweep.LowerBound, sweep.NoiseStd))],
        Iterations, Converged, RankLimitReached, HasStructure, ObservedCount, ExplainedShare);
}

/// <summary>The part of a <see cref="FittedMode"/> that is not an array.</summary>
internal sealed record FactorEntry(bool IsFixed, double Smoothness, int SmoothnessOrder);

/// <summary>A <see cref="FitProgress"/> in the manifest.</summary>
internal sealed record SweepEntry(int Iteration, FitStage Stage, int[] Rank, double LowerBound, double NoiseStd);
