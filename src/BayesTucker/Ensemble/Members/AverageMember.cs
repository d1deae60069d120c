using BayesTucker.Baselines;
using BayesTucker.Datasets;
using BayesTucker.Predictors;
using BayesTucker.Preparing;

namespace BayesTucker.Members;

/// <summary>The mean with an offset for each slice, and white noise about it.</summary>
/// <param name="Steps">A preparation that has the offsets.</param>
internal sealed record AverageMember(Preparation Steps) : Member
{
    public const string Word = "average";

    public override string Kind => Word;

    public override string Description => "the mean with an offset for each slice";

    public override Predictor Predictor { get; } = new PreparedPredictor(
        new NoisePredictor(Array.ConvertAll(Steps.Offsets!.Modes, mode => mode.Values.Length), Steps.Offsets.NoiseStd), Steps);

    public static AverageMember Learn(Dataset data, int? channelMode, ValueTransform transform) => new(
        Preparation.Learn(data, new TuckerOptions { Center = true, Standardize = channelMode, Transform = transform }));
}
