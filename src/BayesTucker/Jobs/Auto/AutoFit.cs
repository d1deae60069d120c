using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;

namespace BayesTucker.Auto;

/// <summary>
/// One automatic fit of data with gaps. It hides entries in gaps like the real ones, tries members on the rest, weighs and
/// calibrates them on what it hid, and fits those that earned a weight to all of the data.
/// </summary>
internal sealed class AutoFit
{
    private readonly ListedData _data;
    private readonly SparseTensor _observed;
    private readonly GapMask? _mask;
    private readonly TuckerFitter _fitter;
    private readonly Workspace _workspace;
    private readonly IProgress<FitProgress>? _progress;
    private readonly bool _hasRoom, _isNeverNegative;

    private AutoFit(ListedData data, FitRun run, TuckerFitter fitter, IProgress<FitProgress>? progress)
    {
        (_data, _fitter, _workspace, _progress) = (data, fitter, run.Workspace, progress);
        _observed = data.Gather(data.Share);
        _mask = GapMask.Of(_observed);
        _hasRoom = _mask is not null && NeighbourFit.BytesPerCell * _mask.IsObserved.Length < run.Settings.MemoryLimit;
        _isNeverNegative = ValueRange.Of(data).Least >= 0;
    }

    private TuckerOptions Given => _fitter.Given;

    public static TuckerBlend Fit(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress)
    {
        if (options.WarmStart is not null)
        {
            throw new ArgumentException("An automatic fit takes no warm start, which may have seen the entries it holds out.");
        }

        // Hiding entries of complete data would trade the fast dense fit for a slow one on a list.
        using var run = new FitRun(data, options with { Noise = NoiseModel.Gaussian });
        data = run.Chooser.Choose(data).Data;
        var fitter = new TuckerFitter(options, progress);
        var blend = data is ListedData { AbsentIsZero: false } gappy
            ? new AutoFit(gappy, run, fitter, progress).Run()
            : CompleteDataFit.Run(data, fitter, run.Workspace.Workers);
        return new TuckerBlend(blend with { Given = options, ChosenFrom = blend.Lead.ObservedCount });
    }

    private Blend Run()
    {
        var outages = Outages.Find(_mask);
        var hidden = new HoldOut(
            _data, HoldOut.LikeGaps(outages, _observed.Count, TestSet.Share(_observed.Count), Given.Seed, TestSet.LeastPart));
        if (hidden.Count < TestSet.LeastEntries)
        {
            return Blend.Untested(_fitter.Fit(_data, _fitter.First, Effort.Full)) with { IsNeverNegative = _isNeverNegative };
        }

        var tests =
            TestSet.Of(hidden, _mask?.Without(hidden.Entries), ValueRange.Of(_data).Unit) with { OutageMode = outages?.Mode };
        var (comparison, channels, leader) = Compare((ListedData)hidden.Rest, tests);
        var refitter = new Refitter(_data, _fitter, _workspace);
        Dictionary<Member, Member> finished = new(ReferenceEqualityComparer.Instance);
        Finish();

        // It is the final models that may stray, so the weights are set again once those exist.
        ChargeStraying(comparison, finished, channels);
        Finish();
        var (mixing, report) = comparison.Decide(_mask);
        Member[] members = Array.ConvertAll(comparison.Kept, trial => finished[trial]);
        var lead = members.OfType<TuckerMember>().FirstOrDefault() ?? (TuckerMember)refitter.Refit(leader, Effort.Brief);
        return new Blend(members, lead.Model, mixing, report) { IsNeverNegative = _isNeverNegative };

        void Finish()
        {
            foreach (var trial in comparison.Kept.Where(trial => !finished.ContainsKey(trial)))
            {
                finished[trial] = refitter.Refit(trial, comparison.Kept.Length == 1 ? Effort.Full : Effort.Brief);
            }
        }
    }

    private (ModelComparison Comparison, SliceUnits? Channels, TuckerMember Leader) Compare(ListedData training, TestSet tests)
    {
        var transform = PowerTransform.Learn(_data, Given.Transform);
        var readings = _hasRoom ? training.Gather().ToDense() : null;
        var modes = Arrangement.Of(training, readings, Given.Standardize);
        _progress?.Report(new FitProgress(0, FitStage.Neighbours, [], double.NaN, double.NaN));
        var neighbours = readings is null ? null : new NeighbourTrials(readings, modes, tests, transform, _workspace);
        var channels = modes.Channels(training, neighbours?.IsField == true);
        var comparison = new ModelComparison(tests, channels, _workspace.Workers);
        if (_isNeverNegative && !Given.IsTransformGiven)
        {
            neighbours?.ChooseTransform(comparison.Loss, _data);
        }

        var average = AverageMember.Learn(training, channels?.Mode, Given.Transform);
        comparison.Enter(average, average.Test(tests, _workspace));
        neighbours?.EnterSketches(comparison);

        var tucker = new TuckerTrials(_fitter, training, comparison, channels);
        tucker.TryFirst();
        _progress?.Report(new FitProgress(0, FitStage.Neighbours, [], double.NaN, double.NaN));
        neighbours?.Complete(comparison);
        tucker.TryOthers(neighbours?.Transform ?? ValueTransform.None);
        return (comparison, channels, tucker.Leader);
    }

    private void ChargeStraying(ModelComparison comparison, Dictionary<Member, Member> finished, SliceUnits? channels)
    {
        Member[] judges = [.. comparison.Members.Where(member => member is TuckerMember || finished.ContainsKey(member))];
        if (judges.Length < 2 || !comparison.Kept.Any(member => member is TuckerMember))
        {
            return;
        }

        var (tests, gaps) = (comparison.Tests, Straying.SampleGaps(_observed, Given.Seed));
        double[] unseen = Straying.Of(
            Array.ConvertAll(
                judges, one => Straying.Fills(finished.GetValueOrDefault(one, one), gaps, tests.Unit, channels, _workspace)),
            Array.ConvertAll(judges, one => Straying.InCommonUnit(comparison.ErrorsOf(one).Errors, tests.Entries, channels)));
        foreach (var (member, error) in judges.Zip(unseen).Where(judge => judge.First is TuckerMember))
        {
            comparison.Charge(member, error);
        }
    }
}
