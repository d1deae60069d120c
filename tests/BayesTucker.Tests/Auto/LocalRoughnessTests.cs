using BayesTucker.Analysis;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Auto;

public class LocalRoughnessTests
{
    [Fact]
    public void It_is_the_logarithm_of_the_nearby_steps_over_the_usual_ones_and_survives_saving()
    {
        // The steps are 1 in the first half and 3 in the second, so about 2 on average. The other channel is constant.
        var data = DenseTensor.FromFunction([2001, 2], i => i[1] == 1 ? 7 : i[0] % 2 * (i[0] < 1000 ? 1 : 3));
        var arrays = new NamedArrays();

        LocalRoughness.Of(data, new SeriesLayout(0)).Write(arrays);
        var read = LocalRoughness.Read(arrays, data.Length);

        read[2 * 500].Should().BeApproximately(Math.Log(0.5), 0.02);
        read[2 * 1500].Should().BeApproximately(Math.Log(1.5), 0.02);
        read[(2 * 2000) + 1].Should().Be(0);
    }

    [Fact]
    public void Error_bars_are_narrow_in_a_calm_spell_and_wide_in_a_rough_one()
    {
        var (random, level) = (new Random(1), 0.0);
        var data = DenseTensor.FromFunction([3000, 1], i =>
            (level += Normal.Sample(random, 0, i[0] / 500 % 2 == 0 ? 0.1 : 1)) + (i[0] % 10 == 5 ? double.NaN : 0));

        var std = Tucker.CompleteAuto(data, new() { Families = ModelFamilies.Named("tucker"), Threads = 1 }).PredictStd();

        // The middle of two steps of a random walk is uncertain by 1/√2 of one.
        double Typical(int first) => Enumerable.Range(0, 40).Average(k => std[first + 55 + (10 * k), 0]);
        Typical(1000).Should().BeInRange(0.05, 0.11);
        Typical(1500).Should().BeInRange(0.5, 1.1);
    }
}
