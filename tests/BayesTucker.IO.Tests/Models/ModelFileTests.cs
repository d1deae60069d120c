using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.IO.Tests.Models;

public class ModelFileTests : ModelTests
{
    private static readonly Dictionary<string, Func<TuckerModel>> Fits = new()
    {
        ["separable"] = () => Model,
        ["complete data"] = () =>
            Tucker.Decompose(Noisy([6, 7, 8], 0), new TuckerOptions { Prior = SparsityPrior.Laplace, Seed = 3 }),
        ["exact"] = () => Tucker.Complete(Readings, new TuckerOptions { Method = CompletionMethod.Exact, MaxRank = [3] }),
        ["a matrix"] = () =>
            Tucker.Complete(Noisy([20, 9], 0.2), new TuckerOptions { Tolerance = 1e-4, NoiseHyperprior = new(1e-3, 1e-4) }),
        ["four modes"] = () => Tucker.Complete(Noisy([4, 5, 4, 6], 0.1), new TuckerOptions { Rank = [2, 0, 3, 0] }),
        ["smooth"] = () => Tucker.Complete(Readings, new TuckerOptions { Smoothing = Smoothing.Along(1, 2) }),
        ["uneven noise"] = () => Tucker.Complete(Readings, new TuckerOptions { Noise = NoiseModel.Slice | NoiseModel.Robust }),
        ["uncompressed"] = () => Tucker.Complete(Readings, new TuckerOptions { UncompressedModes = [0] }),
        ["a fixed factor"] = () => Tucker.Complete(
            Readings,
            new TuckerOptions { FixedFactors = [null, Matrix<double>.Build.Dense(8, 3, (i, r) => Math.Pow(i, r)), null] }),
        ["truncated"] = () => Model.Truncate(2, 1, 2),
        ["all zeros"] = () => Tucker.Decompose(DenseTensor.FromFunction([3, 4, 5], _ => 0)),
        ["a constant"] = () => Tucker.Decompose(DenseTensor.FromFunction([3, 4, 5], _ => 2.5)),
    };

    public static TheoryData<string> Kinds => [.. Fits.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_loaded_model_is_the_saved_one_bit_for_bit(string kind)
    {
        var model = Fits[kind]();
        ModelFile.Save(At("a.npz"), model);
        var loaded = ModelFile.Load(At("a.npz")).Model;

        Everything(loaded).Should().Equal(Everything(model));
        loaded.History.Should()
            .BeEquivalentTo(model.History, same => same.ComparingByMembers<FitProgress>().WithStrictOrdering());
        loaded.Options.Should().BeEquivalentTo(model.Options, same => same.ComparingByMembers<TuckerOptions>());
        loaded.Smoothness.Should().Equal(model.Smoothness);
        loaded.ToString().Should().Be(model.ToString());

        ModelFile.Save(At("b.npz"), loaded);
        File.ReadAllBytes(At("b.npz")).Should().Equal(File.ReadAllBytes(At("a.npz")));
    }

    // The expected values come from NumPy, with explicit Kronecker products of the arrays as docs/saved-models.md describes them.
    [Theory]
    [InlineData("version1-separable.npz", -6.829660872080597, 0.0892705460084041, 0.1906564958884673)]
    [InlineData("version1-exact.npz", -6.835760250893683, 0.09915332523493148, 0.19744808715744716)]
    public void A_file_of_version_1_still_loads(string name, double mean, double std, double noiseStd)
    {
        var saved = ModelFile.Load(Fixture(name));
        var prediction = saved.Model.Predict([[4, 1, 2]], Uncertainty.Signal)[0];
        prediction.Mean.Should().BeApproximately(mean, 1e-12);
        prediction.Std.Should().BeApproximately(std, 1e-11);
        saved.Model.NoiseStd.Should().BeApproximately(noiseStd, 1e-14);
        (saved.Description.Modes[0].Labels[4], saved.Description.ValueName).Should().Be(("Zürich", "ppm"));
    }

    [Fact]
    public void A_loaded_model_starts_a_fit_as_the_saved_one_does()
    {
        var (saved, loaded) = (Model, ModelFile.Load(Saved()).Model);
        Everything(Tucker.Complete(Readings, new TuckerOptions { WarmStart = loaded }))
            .Should().Equal(Everything(Tucker.Complete(Readings, new TuckerOptions { WarmStart = saved })));
    }

    [Fact]
    public void Labels_come_back()
    {
        var modes = ModelFile.Load(Saved()).Description.Modes;
        modes.Select(mode => mode.Name).Should().Equal("site", "day", "hour");
        modes[0].Labels.Should().Equal(Labelled.Modes[0].Labels);
        modes[1].Labels.Should().BeNull();
    }

    [Fact]
    public void An_image_written_from_a_loaded_model_has_the_header_of_one_written_from_the_fit()
    {
        var image = TensorFile.Read(Fixture("scaled.nii"));
        var model = Tucker.Decompose(image.Dense);
        ModelFile.Save(At("image.npz"), model, image);
        var saved = ModelFile.Load(At("image.npz"));
        TensorFile.Write(At("direct.nii"), model.Reconstruct(), image);
        TensorFile.Write(At("loaded.nii"), saved.Model.Reconstruct(), saved.Description);
        File.ReadAllBytes(At("loaded.nii")).Should().Equal(File.ReadAllBytes(At("direct.nii")));
    }

    [Fact]
    public void A_model_is_told_from_data()
    {
        ModelFile.IsModel(Saved()).Should().BeTrue();
        foreach (string path in new[] { Save("x.npz", Counting), Save("x.npy", Counting), Save("empty.npz", "") })
        {
            ModelFile.IsModel(path).Should().BeFalse();
            FluentActions.Invoking(() => ModelFile.Load(path))
                .Should().Throw<TensorFormatException>().WithMessage("*not a saved model*");
        }
    }

    [Fact]
    public void A_refused_or_cancelled_save_leaves_the_old_file()
    {
        string path = Save("old.npz", "old");
        FluentActions.Invoking(() => ModelFile.Save(path, Model, new TensorData(Counting))).Should().Throw<ArgumentException>();
        FluentActions.Invoking(() => ModelFile.Save(path, Model, null, new CancellationToken(true)))
            .Should().Throw<OperationCanceledException>();
        FluentActions.Invoking(() => ModelFile.Save(At("model.mat"), Model))
            .Should().Throw<TensorFormatException>().WithMessage("*.npz");
        Directory.GetFiles(Folder).Should().Equal(path);
        File.ReadAllText(path).Should().Be("old");
    }

    private static long[] Everything(TuckerModel model)
    {
        var modes = Enumerable.Range(0, model.Rank.Count);
        var corner = model.Predict([.. model.Shape.Select(size => size - 1)]);
        double[] numbers =
        [
            .. model.Reconstruct().Values, .. model.PredictStd().Values, .. model.PredictStd(Uncertainty.Signal).Values,
            .. model.CoreStd().Values,
            .. modes.SelectMany(n => model.FactorCovariance(n, 1).Enumerate().Concat(model.SliceNoiseStd(n))),
            corner.Mean, corner.Std, model.NoiseStd, model.SnrDecibels, model.LowerBound, model.ExplainedShare,
            model.ObservedCount,
        ];
        return Array.ConvertAll(numbers, BitConverter.DoubleToInt64Bits);
    }
}
