using BayesTucker.Kernels;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>The model as named arrays. The gaps' means and variances are among them, so that opening it solves nothing.</summary>
internal static class KroneckerArrays
{
    /// <summary>Well beyond what is learnt of data of variance 1, and small enough that no product of modes overflows.</summary>
    private const double Largest = 1e60;

    private static readonly string[] Matrices = ["signal", "noise", "whiten", "colour"];

    public static void Write(NamedArrays arrays, KroneckerPosterior posterior, Shrinkage[] schedule)
    {
        var data = posterior.Data;
        data.Steps.Write(arrays);
        data.Folding.Write(arrays);
        arrays.Add("levels", data.Normalisation.Levels);
        arrays.Add("unit", data.Normalisation.Unit);
        arrays.Add("shrinkage", [.. schedule.Select(one => one.Strength)]);
        arrays.Add("white_noise", schedule[0].HasWhiteNoise ? 1 : 0);
        if (data.Gaps is not [])
        {
            arrays.Add("gap_means", posterior.State.Fill);
            arrays.Add("gap_variances", posterior.Variances);
        }

        foreach (var (n, mode) in posterior.State.Covariance.Modes.Index().Where(mode => !mode.Item.IsIndependent))
        {
            arrays.Add($"values{n}", mode.Values);
            foreach (var (name, matrix) in Matrices.Zip([mode.Signal, mode.Noise, mode.Whiten, mode.Colour]))
            {
                arrays.Add($"{name}{n}", matrix.Span);
            }
        }
    }

    public static (KroneckerPosterior Posterior, Shrinkage[] Schedule) Read(NamedArrays arrays, DenseTensor readings)
    {
        var (steps, folding) = (Preparation.Read(arrays, [.. readings.Shape]), Folding.Read(arrays, readings.Order));
        int[] shape = folding.Folded(readings.Shape);
        bool hasWhiteNoise = arrays.Integer("white_noise", 0, 1) == 1;
        double[] shrinkage = arrays.Numbers("shrinkage", null, x => x >= 0);
        arrays.Require(shrinkage.Length is > 0 and < 1000, "shrinkage", "has the wrong length");
        arrays.Require(folding.HasRelatedMode, "roles", "relates no mode");
        arrays.Require(folding.Blocks.Zip(readings.Shape).All(mode => mode.First <= mode.Second), "blocks", "exceeds a mode");
        bool takesAll = Array.TrueForAll(readings.Storage, x => double.IsNaN(x) || steps.Transform.Takes(x));
        arrays.Require(takesAll, "transform", "belongs to other readings");
        var data = new FoldedTensor(readings, steps, folding, new(
            arrays.Numbers("levels", Shapes.Length(FoldedTensor.LevelShape(folding, shape))), arrays.Number("unit", x => x > 0)));
        double[] AtGaps(string name, Predicate<double> isValid) =>
            data.Gaps is [] ? [] : arrays.Numbers(name, data.Gaps.Length, isValid);
        var state = new KroneckerState(
            new([.. shape.Select((size, n) => Mode(arrays, n, size, folding.Roles[n]))]), AtGaps("gap_means", IsModerate));
        return (
            new KroneckerPosterior(data, state, AtGaps("gap_variances", x => x > 0 && IsModerate(x))),
            Array.ConvertAll(shrinkage, strength => new Shrinkage(strength, hasWhiteNoise)));
    }

    private static bool IsModerate(double x) => Math.Abs(x) < Largest;

    private static ModeCovariance Mode(NamedArrays arrays, int n, int size, ModeRole role)
    {
        if (role == ModeRole.Independent)
        {
            return ModeCovariance.Independent(size);
        }

        var matrices = Array.ConvertAll(
            Matrices, name => new MatrixView(arrays.Numbers($"{name}{n}", (long)size * size, IsModerate), 0, size, size));
        var indices = Enumerable.Range(0, size);
        arrays.Require(indices.All(i => indices.Any(k => matrices[2][k, i] != 0)), $"whiten{n}", "is singular");
        return new(
            matrices[0], matrices[1], matrices[2], matrices[3], arrays.Numbers($"values{n}", size, x => x >= 0 && IsModerate(x)));
    }
}
