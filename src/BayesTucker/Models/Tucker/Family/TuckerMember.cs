using BayesTucker.Families;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.NewSamples;
using BayesTucker.Predictors;

namespace BayesTucker.TuckerTrials;

/// <summary>A Tucker model as a member.</summary>
internal sealed class TuckerMember(TuckerModel model) : BuiltInModel(TuckerFamily.Instance, model.Predictor)
{
    public TuckerModel Model => model;

    public override string Name => NameOf(model.Options);

    internal override ValueTransform Transform => model.Options.Transform;

    public static string NameOf(TuckerOptions options) => BlendTrial.TuckerName(options);

    public override FittedModel Refit(TrainingData data, Refitting refit)
    {
        var fitter = new TuckerFitter(data);
        return new TuckerMember(refit switch
        {
            { IsForTest: true } => fitter.Fit(model.Options with { MaxRank = model.Rank }, Effort.Cold),
            { Moved: { } moved } => fitter.Fit(
                model.Options with { WarmStart = moved.Widened(model) },
                refit.IsThorough ? Effort.Warm : Effort.Brief,
                (rises, _) => refit.IsThorough && rises == 0),
            _ => Finish(fitter, refit.IsThorough ? Effort.Full : Effort.Brief),
        });
    }

    public override FittedModel? Extend(TrainingData slices, int mode) =>
        model.HasStructure && model.Fitted.Preparation.Transform.Takes(slices.Range.Least)
            ? new TuckerMember(Projector.Project(model, slices.Observed, mode, slices.Cancellation).Model)
            : null;

    public override void Save(ModelArchive archive) => archive.Estimates.Enqueue(model);

    internal override string? Obstacle(TrainingData data, Refitting refit) =>
        base.Obstacle(data, refit) ?? refit.Moved!.ObstacleTo(model);

    /// <summary>The model heeds the caller's weights, so each entry's noise is that of its own weight.</summary>
    internal override TestErrors Test(TestSet tests, Workspace workspace)
    {
        var errors = base.Test(tests, workspace);
        if (Array.TrueForAll(tests.Precisions, precision => precision == 1))
        {
            return errors;
        }

        double[] signal =
            TestErrors.Of(Predictor.Moments(new Cells(tests.Entries), Uncertainty.Signal, workspace), tests).Variances;
        return errors with { Variances = [.. signal.Select((own, e) => own + ((errors.Stated[e] - own) / tests.Precisions[e]))] };
    }

    internal override TestErrors LeaveOut(TestSet tests, Workspace workspace) =>
        TestErrors.Of(LeaveOneOut.Predict(model.Fitted, tests, workspace), tests);

    internal override BlendTrial Trial(double error, double weight) => base.Trial(error, weight) with
    {
        Noise = model.Options.Noise,
        IsSmooth = !model.Options.Smoothing.Equals(Smoothing.None),
    };

    /// <summary>
    /// Takes in the test entries. With about as many parameters as readings, further sweeps can shrink the noise without end.
    /// That is no longer the model that was tested and calibrated, so it then gets only the sweeps that those entries need.
    /// </summary>
    private TuckerModel Finish(TuckerFitter fitter, Effort effort)
    {
        var start = model.Options with { WarmStart = model };
        var finished = fitter.Fit(start, effort);
        return 2 * finished.NoiseStd < model.NoiseStd && 2 * OverfitCheck.Parameters(finished) > finished.ObservedCount
            ? fitter.Fit(start, Effort.Least)
            : finished;
    }
}
