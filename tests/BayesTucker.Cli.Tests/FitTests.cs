using System.Globalization;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Cli.Tests;

public class FitTests : ToolTests
{
    [Fact]
    public void Decompose_finds_the_rank_and_the_noise_and_denoises()
    {
        var summary = Json("decompose noisy.npy --out out.npy");
        Integers(summary["shape"]).Should().Equal(Shape);
        Integers(summary["rank"]).Should().Equal(2, 2, 2);
        ((double)summary["noiseStd"]).Should().BeApproximately(NoiseStd, 0.1 * NoiseStd);
        ((bool)summary["converged"]).Should().BeTrue();
        summary.AsObject().Select(field => field.Key).Should().Contain(["lowerBound", "iterations", "seconds"]);
        summary["warnings"].AsArray().Should().BeEmpty();
        RmsError(Read("out.npy"), Truth).Should().BeLessThan(NoiseStd / 3);
    }

    [Theory]
    [InlineData("gappy.npy")]
    [InlineData("gappy.tns")]
    [InlineData("gappy.csv")]
    public void Complete_keeps_the_observed_entries_and_fills_the_others(string input)
    {
        Succeed($"complete {input} --out out.npy --std std.npy");
        foreach (var (filled, given, truth) in Read("out.npy").ToArray().Zip(Gappy.ToArray(), Truth.ToArray()))
        {
            filled.Should().BeApproximately(double.IsNaN(given) ? truth : given, double.IsNaN(given) ? 1.5 * NoiseStd : 0);
        }

        Read("std.npy").ToArray().Should().AllSatisfy(std => std.Should().BeInRange(0.9 * NoiseStd, 1.2 * NoiseStd));
    }

    [Fact]
    public void Denoise_gives_the_library_s_reconstruction()
    {
        Succeed("complete gappy.npy --denoise --out out.npy");
        Read("out.npy").ToArray().Should().Equal(Tucker.Complete(Gappy).Reconstruct().ToArray());
    }

    [Fact]
    public void Decompose_takes_an_unlisted_entry_as_zero()
    {
        ((int)Json("decompose gappy.tns")["observed"]).Should().Be(Truth.Length);
        ((int)Json("complete gappy.tns")["observed"]).Should().Be(Gappy.ToArray().Count(double.IsFinite));
    }

    [Fact]
    public void Each_option_reaches_the_fit()
    {
        Succeed("complete gappy.csv --model m.npz --prior laplace --gig mode --start random --max-rank 4,5,14 " +
            "--rank 0,2,0 --seed 7 --threads 1 --backend managed --tolerance 1e-3 --max-iterations 40 " +
            "--smooth DAY,0 --noise slice,robust --uncompressed hour");
        ModelFile.Load(At("m.npz")).Model.Options.Should().BeEquivalentTo(
            new TuckerOptions
            {
                Time = new(1),
                Prior = SparsityPrior.Laplace,
                LaplaceEstimate = LaplaceEstimate.Mode,
                Start = FactorStart.Random,
                MaxRank = [4, 5, 14],
                Rank = [0, 2, 0],
                Seed = 7,
                Tolerance = 1e-3,
                MaxIterations = 40,
                Smoothing = Smoothing.Along(0, 1),
                Noise = NoiseModel.Slice | NoiseModel.Robust,
                UncompressedModes = [2],
            },
            same => same.ComparingByMembers<TuckerOptions>());

        Succeed("complete gappy.npy --model m.npz --method exact");
        ModelFile.Load(At("m.npz")).Model.Options.Method.Should().Be(CompletionMethod.Exact);
    }

    [Fact]
    public void A_mask_a_sentinel_and_zero_weights_each_give_the_fit_of_the_data_with_gaps()
    {
        TensorFile.Write(At("mask.npy"), DenseTensor.FromFunction(Shape, i => double.IsNaN(Gappy[i]) ? 0 : 1));
        TensorFile.Write(At("marked.npy"), DenseTensor.FromFunction(Shape, i => double.IsNaN(Gappy[i]) ? -999 : Gappy[i]));
        var expected = Tucker.Complete(Gappy).Reconstruct();
        foreach (string options in new[] { "--mask mask.npy", "--missing -999", "--weights mask.npy" })
        {
            Succeed($"complete marked.npy {options} --denoise --out out.npy");
            RmsError(Read("out.npy"), expected).Should().BeLessThan(1e-9, options);
        }
    }

    [Fact]
    public void An_entry_of_weight_zero_is_filled()
    {
        TensorFile.Write(At("mask.npy"), DenseTensor.FromFunction(Shape, i => double.IsNaN(Gappy[i]) ? 0 : 1));
        TensorFile.Write(At("marked.npy"), DenseTensor.FromFunction(Shape, i => double.IsNaN(Gappy[i]) ? -999 : Gappy[i]));
        Succeed("complete marked.npy --weights mask.npy --out out.npy");
        RmsError(Read("out.npy"), Truth).Should().BeLessThan(NoiseStd);
    }

    [Fact]
    public void Labels_reach_every_output()
    {
        Succeed("complete gappy.csv --out out.csv --std std.csv --factors factors.csv --report report.html");
        TensorFile.Read(At("out.csv")).Modes.Should().BeEquivalentTo(Modes, same => same.WithStrictOrdering());
        TensorFile.Read(At("std.csv")).Modes.Should().BeEquivalentTo(Modes, same => same.WithStrictOrdering());
        File.ReadAllText(At("factors.csv")).Should().Contain("site,'=Aachen,").And.Contain("day,2024-03-12,");
        File.ReadAllText(At("report.html")).Should().Contain("gappy.csv").And.Contain("hour");
    }

    [Fact]
    public void A_fixed_factor_is_kept_whether_it_comes_from_a_matrix_or_a_model()
    {
        var waves = Matrix<double>.Build.Dense(12, 2, (j, r) => Math.Sin((0.5 * j) + r));
        TensorFile.Write(At("waves.npy"), DenseTensor.FromMatrix(waves));
        Succeed("complete gappy.csv --fixed-factor day=waves.npy --model first.npz");
        Succeed("decompose noisy.npy --fixed-factor 1=first.npz --fixed-factor 2=first.npz --model second.npz");
        var (first, second) = (ModelFile.Load(At("first.npz")).Model, ModelFile.Load(At("second.npz")).Model);
        (second.Factors[1] - waves).FrobeniusNorm().Should().BeLessThan(1e-12);
        (second.Factors[2] - first.Factors[2]).FrobeniusNorm().Should().BeLessThan(1e-12);
        ShouldRefuse("complete gappy.csv --fixed-factor site=waves.npy", "12 rows, but site has 10");
    }

    [Fact]
    public void A_model_may_replace_the_one_that_it_started_from_but_a_tensor_may_not()
    {
        Succeed("complete gappy.npy --model m.npz");
        var expected = Tucker.Decompose(Noisy, new TuckerOptions { WarmStart = ModelFile.Load(At("m.npz")).Model });
        ShouldRefuse("decompose noisy.npy --warm-start m.npz --out m.npz", "an input");
        Succeed("decompose noisy.npy --warm-start m.npz --model m.npz");
        ModelFile.Load(At("m.npz")).Model.LowerBound.Should().Be(expected.LowerBound);
    }

    [Fact]
    public void A_shape_too_large_to_be_dense_is_fitted_and_predicted_but_not_written_out()
    {
        File.WriteAllLines(At("gappy.tns"), File.ReadAllLines(At("gappy.tns"))[1..]);
        ShouldRefuse("complete gappy.tns --shape 2000,2000,2000 --out out.npy", "--out*--model*predict");
        ShouldRefuse("complete gappy.tns --shape 2000,2000,2000 --std std.csv", "--std*--model*predict");
        Succeed("complete gappy.tns --shape 2000,2000,2000 --model m.npz");
        ((double)Json("predict m.npz 3,4,5")["predictions"][0]["mean"]).Should().BeApproximately(Truth[2, 3, 4], 2 * NoiseStd);
    }

    [Fact]
    public void The_JSON_gives_each_warning_as_a_text_and_as_a_code_with_its_remedy()
    {
        var json = Json("complete gappy.npy --max-iterations 1");
        ((string)json["warnings"][0]).Should().Be("The fit stopped before it converged. Raise --max-iterations.");
        json["warningDetails"].AsArray().Should().HaveSameCount(json["warnings"].AsArray());
        json["warningDetails"][0].ToJsonString().Should().Be(
            """{"code":"not-converged","message":"The fit stopped before it converged.","remedy":"Raise --max-iterations."}""");
    }

    [Fact]
    public void Warnings_are_in_words_and_the_JSON_stays_valid()
    {
        TensorFile.Write(At("zeros.npy"), DenseTensor.FromFunction([3, 4, 5], _ => 0));
        var summary = Json("decompose zeros.npy");
        summary["snrDecibels"].Should().BeNull();
        ((string)summary["warnings"][0]).Should().StartWith("No structure");
        Run("complete gappy.npy --max-iterations 2").Messages.Should().Contain("warning: The fit stopped before it converged");
        Run("complete gappy.npy --max-rank 1").Messages.Should().Contain("warning: The rank reached its limit");
    }

    [Fact]
    public void The_summary_is_the_same_in_a_locale_with_decimal_commas()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        Succeed("decompose noisy.npy --tolerance 0.0001").Should().MatchRegex(@"Rank +2 × 2 × 2\s+Noise +0\.0\d+ ");
    }

    [Fact]
    public void Progress_goes_to_a_watched_terminal_alone_and_never_among_the_results()
    {
        Run("complete gappy.npy").Messages.Should().BeEmpty();
        var (status, results, messages) = Run("complete gappy.npy --json", watched: true);
        status.Should().Be(0);
        messages.Should().MatchRegex("Starting|sweep");
        results.Should().StartWith("{").And.NotContain("\e");
    }
}
