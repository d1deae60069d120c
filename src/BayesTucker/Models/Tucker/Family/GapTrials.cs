using BayesTucker.HoldOuts;

namespace BayesTucker.TuckerTrials;

/// <summary>
/// The Tucker models that are tried on data with gaps. Each is tried only if those before call for it. Most start afresh, because
/// a warm start keeps the components of the model that it came from, even those that only fitted outliers.
/// </summary>
/// <param name="data">The data without the test entries.</param>
/// <param name="soFar">The scores, which hold at least one model already.</param>
internal sealed class GapTrials(TrainingData data, TrialScores soFar)
{
    /// <summary>
    /// A model with under a quarter of any rival's squared error has the data's structure, which a preparation would blur.
    /// </summary>
    private const double Dominant = 0.25;

    /// <summary>With less of the blend's weight than this, a better noise model would not be felt.</summary>
    private const double Minor = 0.3;

    /// <summary>
    /// Where noise rules the test, a rival that is only a little better takes all the weight. So a model with at most so many
    /// times the blend's squared error counts as if it led, or as if it had a minor weight.
    /// </summary>
    private const double Level = 1.1, Close = 1.3;

    /// <summary>A preparation seldom halves a model's squared error, so one that is further behind the blend gets none.</summary>
    private const double Promising = 2;

    private readonly TuckerFitter _fitter = new(data);

    /// <summary>The trials, each with its errors before each rise in rank.</summary>
    private readonly List<(TuckerMember Member, List<double[]> Errors)> _trials = [];

    private TuckerOptions Given => data.Options;

    /// <summary>The trial with the lowest error.</summary>
    private (TuckerMember Member, List<double[]> Errors) Leader => _trials.MinBy(trial => soFar.LossOf(trial.Member));

    private double Weight => _trials.Sum(trial => soFar.WeightOf(trial.Member));

    private bool IsAhead => Weight >= 1 - Minor || IsWithin(Level);

    /// <summary>The data as it is, unless its channels are in other units, and then the others that fit in memory.</summary>
    public IEnumerable<FittedModel> Propose()
    {
        yield return Try(_fitter.First);
        foreach (var options in Others())
        {
            if (!_trials.Exists(trial => trial.Member.Name == TuckerMember.NameOf(options)))
            {
                if (TryIfThereIsRoom(options) is not { } member)
                {
                    yield break;
                }

                yield return member;
            }
        }
    }

    /// <summary>Each of these is worked out once the one before has been tested.</summary>
    private IEnumerable<TuckerOptions> Others()
    {
        var first = _trials[0].Member.Model;
        if (first.Fitted.Scale == 0)
        {
            yield break;
        }

        if (Prepared(first) is { } prepared)
        {
            yield return prepared;
        }

        var last = Leader.Member.Model;
        bool isClose = Weight >= Minor || IsWithin(Close);

        // A fit that takes the noise of loud slices for structure falls far behind, so this trial has the wider gate.
        if (!Given.IsNoiseGiven && (isClose || IsWithin(Promising)) && new Residuals(last, data.Survey).AreUneven)
        {
            // Beside a model that has a noise level for each channel already, a brief trial is enough.
            yield return last.Options with { Noise = NoiseModel.Slice, WarmStart = IsAhead ? null : last };
            last = _trials[^1].Member.Model;
        }

        if (!Given.IsNoiseGiven && isClose && new Residuals(last, data.Survey).HaveHeavyTails)
        {
            yield return last.Options with { Noise = NoiseModel.Robust };
        }

        if (!Given.IsSmoothingGiven && IsAhead && first.Smoothness.Any(mode => mode.Strength > 0)
            && Leader.Member.Model.Options.Noise == Given.Noise)
        {
            yield return first.Options with { Smoothing = Smoothing.None };
        }
    }

    private bool IsWithin(double factor) => soFar.LossOf(Leader.Member) <= factor * soFar.Loss.MeanSquare(soFar.Blend.Errors);

    private TuckerOptions? Prepared(TuckerModel first)
    {
        double loss = soFar.LossOf(_trials[0].Member);
        var rivals = soFar.Models.Where(model => model.Family != TuckerFamily.Instance).ToList();
        bool offsetsHelp = rivals.Exists(rival => rival.IsFallback && soFar.WeightOf(rival) >= Minor);
        bool isPromising = Weight >= Minor || offsetsHelp || IsWithin(Promising);
        if (!_fitter.MayPrepare || !isPromising)
        {
            return null;
        }

        bool dominates = rivals.TrueForAll(rival => loss < Dominant * soFar.LossOf(rival));
        bool transforms = !Given.IsTransformGiven && data.Range.Least >= 0 && new Residuals(first, data.Survey).GrowWithLevel;
        bool logarithmsHelp = rivals.Exists(rival => rival.Transform == ValueTransform.Log);
        return first.Options with
        {
            Transform = !transforms ? Given.Transform : logarithmsHelp ? ValueTransform.Log : ValueTransform.Sqrt,
            Standardize = first.Options.Standardize ?? (dominates ? null : data.ChannelMode),
            Center = Given.Center || offsetsHelp,
        };
    }

    private TuckerMember? TryIfThereIsRoom(TuckerOptions options)
    {
        try
        {
            return Try(options);
        }
        catch (InsufficientMemoryException)
        {
            // There is no room for a weight for every entry, so the trials so far are all there are.
            return null;
        }
    }

    private TuckerMember Try(TuckerOptions options)
    {
        var tests = soFar.Tests;
        var stopping = new EarlyStopping(soFar.Loss, soFar.Blend.Errors, _trials is [] ? [] : Leader.Errors);
        var member = new TuckerMember(_fitter.Fit(
            options,
            options.WarmStart is null ? Effort.Cold : Effort.Brief,
            (rises, predict) => stopping.MayGrow(rises, TestErrors.Of((predict(tests.Entries), []), tests).Errors)));
        _trials.Add((member, stopping.History));
        return member;
    }
}
