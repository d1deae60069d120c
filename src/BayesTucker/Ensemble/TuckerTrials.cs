using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Members;
using BayesTucker.Preparing;

namespace BayesTucker.Ensemble;

/// <summary>
/// The Tucker models that are tried on data with gaps. Each is tried only if those before call for it. Most start afresh, because
/// a warm start keeps the components of the model that it came from, even those that only fitted outliers.
/// </summary>
/// <param name="fitter">Fits them.</param>
/// <param name="training">The data without the test entries.</param>
/// <param name="comparison">Gets them. It has at least one member already.</param>
/// <param name="channels">The data's channels, if it has any.</param>
internal sealed class TuckerTrials(TuckerFitter fitter, ListedData training, ModelComparison comparison, SliceUnits? channels)
{
    /// <summary>
    /// A model with under a quarter of any rival's squared error has the data's structure, which a preparation would blur.
    /// </summary>
    private const double Dominant = 0.25;

    /// <summary>With less of the blend's weight than this, a better noise model would not be felt.</summary>
    private const double Minor = 0.3;

    /// <summary>A preparation seldom halves a model's squared error, so one that is further behind the blend gets none.</summary>
    private const double Promising = 2;

    private readonly Dictionary<TuckerMember, List<double>> _losses = [];

    /// <summary>The trial with the lowest error.</summary>
    public TuckerMember Leader => _losses.Keys.MinBy(comparison.LossOf)!;

    private TuckerOptions Given => fitter.Given;

    private bool IsAhead => _losses.Keys.Sum(comparison.WeightOf) >= 1 - Minor;

    private bool HasWeight => _losses.Keys.Sum(comparison.WeightOf) >= Minor;

    /// <summary>The data as it is, unless its channels are in other units.</summary>
    public void TryFirst() => Try(
        channels is { AreInOtherUnits: true } && fitter.MayPrepare(training)
            ? fitter.First with { Standardize = channels.Mode } : fitter.First);

    /// <summary>Tries the others, for as long as they fit in memory.</summary>
    /// <param name="transform">The transform that suits the neighbour models, if any does.</param>
    public void TryOthers(ValueTransform transform)
    {
        try
        {
            TryPreparations(transform);
            TryNoiseModels();
            if (!Given.IsSmoothingGiven && IsAhead && _losses.Keys.First() is var first
                && Leader.Model.Options.Noise == Given.Noise && first.Model.Smoothness.Any(mode => mode.Strength > 0))
            {
                Try(first.Model.Options with { Smoothing = Smoothing.None });
            }
        }
        catch (InsufficientMemoryException)
        {
            // There is no room for a weight for every entry, so the trials so far are all there are.
        }
    }

    private void TryPreparations(ValueTransform transform)
    {
        var (first, loss) = (Leader.Model, comparison.LossOf(Leader));
        if (first.Fitted.Scale == 0 || !fitter.MayPrepare(training))
        {
            return;
        }

        var rivals = comparison.Members.Where(member => member is not TuckerMember).ToList();
        bool offsetsHelp = rivals.Exists(rival => rival is AverageMember && comparison.WeightOf(rival) >= Minor);
        if (!HasWeight && !offsetsHelp && loss > Promising * comparison.Loss.MeanSquare(comparison.Blend.Errors))
        {
            return;
        }

        bool dominates = rivals.TrueForAll(rival => loss < Dominant * comparison.LossOf(rival));
        bool transforms = !Given.IsTransformGiven && ValueRange.Of(training).Least >= 0
            && new Residuals(first, training).GrowWithLevel;
        Try(first.Options with
        {
            Transform = !transforms ? Given.Transform : transform == ValueTransform.Log ? transform : ValueTransform.Sqrt,
            Standardize = first.Options.Standardize ?? (dominates ? null : channels?.Mode),
            Center = Given.Center || offsetsHelp,
        });
    }

    private void TryNoiseModels()
    {
        var last = Leader.Model;
        if (Given.IsNoiseGiven || last.Fitted.Scale == 0 || !HasWeight)
        {
            return;
        }

        if (new Residuals(last, training).AreUneven)
        {
            // Beside a neighbour model, which has a noise level for each channel already, a brief trial is enough.
            last = Try(last.Options with { Noise = NoiseModel.Slice, WarmStart = IsAhead ? null : last });
        }

        if (new Residuals(last, training).HaveHeavyTails)
        {
            Try(last.Options with { Noise = NoiseModel.Robust });
        }
    }

    private TuckerModel Try(TuckerOptions options)
    {
        if (_losses.Keys.FirstOrDefault(trial => trial.Name == TuckerMember.NameOf(options)) is { } known)
        {
            return known.Model;
        }

        var tests = comparison.Tests;
        var race = new Race(comparison.Loss, comparison.Blend.Errors, _losses.Count > 0 ? _losses[Leader] : []);
        var member = new TuckerMember(fitter.Fit(
            training, options with { FixedFactors = Given.FixedFactors }, options.WarmStart is null ? Effort.Cold : Effort.Brief,
            (rises, predict) => race.MayGrow(rises, TestErrors.Of((predict(tests.Entries), []), tests).Errors)));
        _losses.Add(member, race.Losses);
        comparison.Enter(member, TestErrors.Of(member.Model, tests));
        return member.Model;
    }
}
