using BayesTucker.Auto;
using BayesTucker.Constraints;
using BayesTucker.Ensemble;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of the second blend of data with angles. <see cref="Directions"/> documents it.</summary>
/// <param name="Models">Its Tucker models.</param>
/// <param name="Calibration">The rest of it.</param>
internal sealed record SinesEntry(ModelEntry[] Models, BlendEntry Calibration)
{
    private const string Part = "sines";

    /// <summary>Adds the arrays that have one mode, and returns the Tucker models, which are still to be written.</summary>
    public static (SinesEntry Entry, TuckerModel[] Models) Of(Blend cosines, NamedArrays vectors)
    {
        var (angles, sines) = cosines.Directions!;
        angles.Write(vectors, cosines.Given.Angles!);
        var models = BlendEntry.WriteArrays(vectors.Part(Part), sines);
        return (new([.. models.Select((model, k) => ModelEntry.Of(model, $"{Part}_model{k}_"))], BlendEntry.Of(sines)), models);
    }

    public TuckerBlend Join(Blend cosines, ModelArrays arrays, ModelFamily[] known)
    {
        Manifest.Require(Models.Length is > 0 and <= ModelComparison.MostModels && !Models.Contains(null), "list of models");
        var models = Array.ConvertAll(Models, entry => new PosteriorReader(arrays, entry, cosines.Lead.Sizes).Read());
        var sines = Calibration.Read(arrays.Vectors.Part(Part), models, known).Parts;
        return new TuckerBlend(cosines with { Directions = new(Angles.Read(arrays.Vectors, cosines.Given.Angles!), sines) });
    }
}
