using BayesTucker.IO;
using BayesTucker.Tests.NewSamples;
using static BayesTucker.Tests.Neighbours.Sensors;

namespace BayesTucker.Tests.Neighbours;

public class RealGapTests
{
    private static readonly DenseTensor Truth = Days(40), Gappy = Truth.WithOutages();
    private static readonly TuckerBlend Blend = Tucker.CompleteAuto(Gappy, OneThread);
    private static readonly DenseTensor Land = Landscape(48);
    private static readonly DenseTensor Clouded =
        Land.Map((i, x) => (i[0] / 4 % 3, (i[1] + i[0] / 12 * 5) / 4 % 3) == (1, 1) ? double.NaN : x);

    [Fact]
    public void Outages_are_filled_by_the_series_model_within_honest_intervals()
    {
        var plain = Tucker.Complete(Gappy, OneThread);

        Blend.Tests[^1].Trials.MaxBy(trial => trial.Weight).Name.Should().Be("series");
        Blend.Fill(Gappy).RmsError(Truth, Gappy.Gaps())
            .Should().BeLessThan(0.9 * plain.Fill(Gappy).RmsError(Truth, Gappy.Gaps()));
        Blend.Predict(Gappy.Gaps()).Coverage(Truth, Gappy.Gaps()).Should().BeInRange(0.91, 0.98);
    }

    [Fact]
    public void Clouds_are_filled_by_the_field_model()
    {
        var blend = Tucker.CompleteAuto(Clouded, OneThread);

        blend.Tests[^1].Trials.MaxBy(trial => trial.Weight).Name.Should().Be("field");
        blend.Fill(Clouded).RmsError(Land, Clouded.Gaps())
            .Should().BeLessThan(0.5 * Tucker.Complete(Clouded, OneThread).Fill(Clouded).RmsError(Land, Clouded.Gaps()));
    }

    [Fact]
    public void A_channel_s_unit_does_not_change_its_fill()
    {
        DenseTensor InUnit(double unit) => Tucker.CompleteAuto(Gappy.Map((i, x) => i[2] == 0 ? unit * x : x), OneThread)
            .Reconstruct().Map((i, x) => i[2] == 0 ? x / unit : x);

        InUnit(1e3).RmsError(InUnit(1e-3), Gappy.Gaps())
            .Should().BeLessThan(0.1 * Blend.Reconstruct().RmsError(Truth, Gappy.Gaps()));
    }

    [Fact]
    public void Data_that_is_never_negative_gets_no_negative_fill_or_draw()
    {
        var data = Gappy.Map((i, x) => Math.Max(x - 10 - i[2], 0));
        var blend = Tucker.CompleteAuto(data, OneThread);
        blend.Fill(data).ToArray().Concat(blend.Impute(data, 1).Single().ToArray()).Min().Should().Be(0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_saved_blend_of_neighbours_predicts_and_draws_bit_for_bit(bool isSeries)
    {
        var blend = isSeries ? Blend : Tucker.CompleteAuto(Clouded, OneThread);
        string path = Path.Combine(Directory.CreateTempSubdirectory("bayestucker-").FullName, "blend.npz");
        ModelFile.Save(path, blend);
        var loaded = ModelFile.Load(path).Blend;
        Directory.Delete(Path.GetDirectoryName(path), recursive: true);

        loaded.Reasons.Should().Equal(blend.Reasons);
        loaded.Reconstruct().ToArray().Should().Equal(blend.Reconstruct().ToArray());
        loaded.PredictStd().ToArray().Should().Equal(blend.PredictStd().ToArray());
        loaded.Draw(1).Single().ToArray().Should().Equal(blend.Draw(1).Single().ToArray());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(30)]
    [InlineData(400)]
    public void Short_series_with_a_constant_channel_and_a_lone_reading_are_filled(int steps)
    {
        var table = DenseTensor.Wrap(Gappy.ToArray()[..(6 * steps)], steps, 6)
            .Map((i, x) => i[1] == 0 ? (i[0] % 7 == 1 ? double.NaN : 7) : i[1] == 1 ? (i[0] == 0 ? 11 : double.NaN) : x);

        var blend = Tucker.CompleteAuto(table, OneThread);

        blend.Fill(table).ToArray().Concat(blend.PredictStd().ToArray()).Should().OnlyContain(x => double.IsFinite(x));
        if (steps == 400)
        {
            blend.Predict(8, 0).Mean.Should().BeApproximately(7, 0.05);
        }
    }

    [Fact]
    public void The_default_names_auto_only_when_its_assumptions_fail()
    {
        Tucker.Complete(DenseTensor.Wrap(Gappy.ToArray(), 960, 6), OneThread).Warnings.Should().ContainMatch("*auto*");
        Tucker.Complete(LowRank.Signal([20, 21, 22], 3, seed: 1).Observed(0.1, 0.3, seed: 2), OneThread).Warnings
            .Should().BeEmpty();
    }

    [Fact]
    public void A_slice_without_entries_gets_the_average_slice_and_a_warning()
    {
        var data = Truth.Map((i, x) => i[0] == 7 ? double.NaN : x);
        var model = Tucker.Complete(data, OneThread);

        model.Predict(7, 3, 2).Mean.Should().BeApproximately(Enumerable.Range(0, 40).Average(day => Truth[day, 3, 2]), 0.2);
        model.Warnings.Should().ContainMatch("*average*");
    }
}
