using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using static System.FormattableString;

namespace BayesTucker.Fitting;

/// <summary>
/// A model that passes through its readings leaves nothing in its residuals to show it. So one that has many parameters for its
/// readings is fitted once more without some of them, and its intervals are tried on those.
/// </summary>
internal static class OverfitCheck
{
    /// <summary>
    /// With fewer parameters for each reading, the error on new entries is at most 1.3 times that on the fitted ones.
    /// </summary>
    private const double ManyParameters = 0.25;

    /// <summary>Hiding more would make it a harder problem than the real one.</summary>
    private const double HiddenShare = 0.1;

    /// <summary>Even so few readings can show that intervals miss most of them.</summary>
    private const int FewestTested = 10;

    /// <summary>The 95% intervals of a sound model hold less when it is this near its limit, but not as little as this.</summary>
    private const double LowCoverage = 0.8;

    /// <summary>The model, with a warning if it is overfitted.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">What it was fitted to.</param>
    /// <param name="options">The caller's options.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public static TuckerModel Checked(TuckerModel model, Dataset data, TuckerOptions options, Workspace workspace)
    {
        if (!IsSuspect(model, data, options) || LowCoverageOf(model, data, options, workspace) is not { } coverage)
        {
            return model;
        }

        string which = model.Saturation.Floor is { } floor ? Invariant($" above {floor:G4}") : "";
        FitWarning warning = new(
            WarningCodes.Overfitted,
            "The model is overfitted: in a test, its 95% intervals held " +
            Invariant($"{100 * coverage:F0}% of the hidden readings{which}."),
            "Try --auto (TuckerOptions.Auto).");
        var diagnosis = model.Fitted.Diagnosis with { WarningDetails = [.. model.Fitted.Diagnosis.WarningDetails, warning] };
        return new TuckerModel(model.Fitted with { Diagnosis = diagnosis }, options);
    }

    /// <summary>The numbers in the core and the learnt factors, less those that only undo a change of the core.</summary>
    public static double Parameters(TuckerModel model) => model.Core.Length + model.Fitted.Modes.Where(mode => !mode.IsFixed)
        .Sum(mode => (double)(mode.Mean.Rows - mode.Mean.Columns) * mode.Mean.Columns);

    /// <summary>The share of some hidden readings that a second fit's intervals hold, if that is clearly too low.</summary>
    private static double? LowCoverageOf(TuckerModel model, Dataset data, TuckerOptions options, Workspace workspace)
    {
        var hidden = new HoldOut(data, HoldOut.AtRandom(HiddenShare, options.Seed));
        int[] tested = [.. Enumerable.Range(0, hidden.Count).Where(e => IsInformative(model, hidden.Values[e]))];
        if (tested.Length < FewestTested)
        {
            return null;
        }

        var rest = hidden.Rest;
        using var run = new FitRun(rest, options with { MaxRank = model.Rank, WarmStart = null, MaxGap = null });
        var predictor = run.Fit(rest, run.Settings).Predictor;
        var (means, stds) = predictor.Moments(new Cells(hidden.Entries), Uncertainty.Observation, workspace);
        double coverage = tested.Average(e => Math.Abs(means[e] - hidden.Values[e]) <= 1.96 * stds[e] ? 1.0 : 0);
        return coverage < LowCoverage - Math.Sqrt(LowCoverage * (1 - LowCoverage) / tested.Length) ? coverage : null;
    }

    /// <summary>
    /// A pile of readings at the lowest level, such as counts of zero, is fitted for nothing and tests nothing.
    /// </summary>
    private static bool IsInformative(TuckerModel model, double value) => value != model.Saturation.Floor;

    private static bool IsSuspect(TuckerModel model, Dataset data, TuckerOptions options)
    {
        bool isWeighted = options is not { Weights: null, SparseWeights: null } || data is DenseData { Weights: not null };
        if (!model.HasStructure || isWeighted || model.ObservedCount >= Tensors.Shapes.Cells(data.Shape))
        {
            return false;
        }

        double informative = model.ObservedCount;
        if (model.Saturation.Floor is not null)
        {
            informative = 0;
            data.ForEach((_, value) => informative += IsInformative(model, value) ? 1 : 0);
            informative = data.Team.Sum(informative);
        }

        return Parameters(model) > ManyParameters * informative;
    }
}
