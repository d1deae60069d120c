using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Fitting;
using BayesTucker.Plans;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Auto;

/// <summary>An automatic fit: it gives the ensemble the families, and the plan of validation that suits the data.</summary>
internal static class AutoFit
{
    /// <summary>A Tucker model that only describes the data, and fills nothing, raises its rank so many times.</summary>
    private const int RisesOfBystander = 2;

    public static TuckerBlend Fit(Dataset data, TuckerOptions options, IProgress<FitProgress>? progress)
    {
        if (options.WarmStart is not null)
        {
            throw new ArgumentException("An automatic fit takes no warm start, which may have seen the entries it holds out.");
        }

        options.CheckLimits(data.Shape);
        return Angles.Of(data, options) is { } angles
            ? new(FitOf(data.Map(angles.Cosine)).Parts with { Directions = new(angles, FitOf(data.Map(angles.Sine)).Parts) })
            : FitOf(data);

        TuckerBlend FitOf(Dataset numbers) =>
            WithTrainingData(numbers, options, progress, training => Fit(training, options.Families));
    }

    /// <summary>Checks the options, chooses the data's storage once, and lends it with the threads for one call.</summary>
    public static T WithTrainingData<T>(
        Dataset data, TuckerOptions options, IProgress<FitProgress>? progress, Func<TrainingData, T> use)
    {
        using var run = new FitRun(data, options with { Noise = NoiseModel.Gaussian });
        return use(new(run.Chooser.Choose(data).Data, options, run.Workspace, run.Settings.MemoryLimit) { Progress = progress });
    }

    /// <summary>
    /// The fit of a block or of an update, which may have no gaps although the families were chosen for filling some. It then
    /// falls back on those that can do without, since a refusal would come halfway through the job.
    /// </summary>
    public static TuckerBlend FitOrFallBack(TrainingData data)
    {
        var chosen = data.Options.Families;
        return Fit(data, data.HasGaps || chosen?.Any(family => family.CanLeaveOut) == true ? chosen : null);
    }

    private static TuckerBlend Fit(TrainingData data, IReadOnlyList<ModelFamily>? chosen)
    {
        var limits = ValueLimits.Learn(data, data.HasGaps);
        var blend = Select(data, chosen ?? ModelFamilies.All) ?? Untested(data);
        return new TuckerBlend(blend.Within(limits, data) with { ChosenFrom = blend.Lead.ObservedCount });
    }

    private static Blend? Select(TrainingData data, IReadOnlyList<ModelFamily> chosen)
    {
        ModelFamily[] families = [.. ModelFamilies.With(chosen)
            .Where(family => chosen.Contains(family) || family.IsBaseline)
            .Where(family => data.HasGaps || family.CanLeaveOut)];
        if (families is [])
        {
            string denoisers = string.Join(" or ", ModelFamilies.All.Where(family => family.CanLeaveOut));
            throw new ArgumentException(
                $"The data has no gaps, and the families {string.Join(", ", chosen)} only fill gaps. " +
                $"To take the noise out, add {denoisers} to --family (TuckerOptions.Families).");
        }

        var gaps = data.HasGaps ? new GapPlan(data) : null;
        ValidationPlan plan = gaps ?? (ValidationPlan)new LeaveOneOutPlan(data);
        var proposers = families.Select<ModelFamily, Proposer>(family => soFar => family.Propose(gaps?.Training ?? data, soFar));
        return ModelSelection.Run(plan, proposers, data.Workspace) is { } found
            ? Blend.Of(found, () => Bystander(found, plan, data))
            : null;
    }

    private static Blend Untested(TrainingData data)
    {
        var fitter = new TuckerFitter(data);
        return Blend.Untested(fitter.Fit(fitter.First, Effort.Full));
    }

    /// <summary>A blend always shows a rank and factors, even if no Tucker model has a weight.</summary>
    private static TuckerModel Bystander(ModelSelection found, ValidationPlan plan, TrainingData data)
    {
        var fitter = new TuckerFitter(data);
        return found.Tried.OfType<TuckerMember>().FirstOrDefault() is { } best
            ? ((TuckerMember)plan.Finish(best, isAlone: false)).Model
            : fitter.Fit(fitter.First, Effort.Cold, (rises, _) => rises < RisesOfBystander);
    }
}
