using BayesTucker.Analysis;
using BayesTucker.Datasets;
using BayesTucker.Field;
using BayesTucker.Kernels;
using BayesTucker.Preparing;
using BayesTucker.Series;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Preparing;

/// <summary>The ranges and the units of channels, against Math.NET's statistics.</summary>
public class ScalingTests
{
    private const double Gap = double.NaN;

    // The columns are: two that vary, a constant one, one with a single reading, and an empty one.
    private static readonly DenseTensor Odd =
        DenseTensor.Wrap([1, 10, 0.1, 7, Gap, 2, 30, 0.1, Gap, Gap, 3, 50, 0.1, Gap, Gap], 3, 5);

    private static readonly double[] OddReadings = [.. Odd.ToArray().Where(double.IsFinite)];

    [Fact]
    public void The_range_is_that_of_the_readings() => Problems.ForAll(6, (channels, random) =>
    {
        var table = Table(channels, random, unit: 1);
        double[] readings = [.. table.ToArray().Where(double.IsFinite)];
        var range = ValueRange.Of(Dataset.Of(table));
        range.Should().Be(new ValueRange(
            readings.Min(), readings.Max(), readings.Where(value => value > 0).DefaultIfEmpty(double.PositiveInfinity).Min()));
        double.IsPow2(range.Unit).Should().BeTrue();
        (readings.MaximumAbsolute() / range.Unit).Should().BeInRange(1, 2);
    });

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1)]
    [InlineData(1e200)]
    public void Each_slice_gets_its_mean_and_deviation_in_any_unit(double unit) => Problems.ForAll(6, (channels, random) =>
    {
        var table = Table(channels, random, unit);
        double[][] columns = Columns(table, unit);
        foreach (var data in new Dataset[] { Dataset.Of(table), Dataset.Of(SparseTensor.FromDense(table)) })
        {
            var units = SliceUnits.Learn(data, 1);
            units.Centres.Select(centre => centre / unit).ShouldBeNear(columns.Select(Statistics.Mean), 1e-12);
            columns.Select((column, c) => column.Select(value => units.Forward(c, unit * value) / units.Common))
                .Select(Statistics.StandardDeviation).ShouldBeNear(columns.Select(_ => 1.0), 1e-10);
        }

        var field = FieldUnits(table);
        field.Scales.Select(scale => scale / unit).ShouldBeNear(columns.Select(Statistics.PopulationStandardDeviation), 1e-12);
    });

    [Fact]
    public void A_series_measures_its_channels_alike() => Problems.ForAll(6, (channels, random) =>
    {
        var table = Table(channels, random, unit: 1);
        var scales = SeriesScales(table);
        scales.Centres.ShouldBeNear(Columns(table, 1).Select(Statistics.Mean), 1e-12);
        scales.Spreads.ShouldBeNear(Columns(table, 1).Select(Statistics.StandardDeviation), 1e-12);
        scales.Varying.Should().Equal(Enumerable.Range(0, channels));
    });

    [Fact]
    public void Slices_with_too_few_readings_borrow_from_a_typical_one()
    {
        var units = SliceUnits.Learn(Dataset.Of(Odd), 1);
        units.Centres.ShouldBeNear([2, 30, 0.1, 7, 39.1 / 4], 1e-15);
        units.Spreads.Should().Equal(1, 20, 0, 20, 20);
        (units.Common, units.Ratio, units.Forward(2, 0.1)).Should().Be((20, 20, 0));
    }

    [Fact]
    public void A_series_sets_aside_the_channels_that_do_not_vary()
    {
        var scales = SeriesScales(Odd);
        scales.Varying.Should().Equal(0, 1);
        scales.Centres.ShouldBeNear([2, 30, 0.1, 7, 39.1 / 4], 1e-15);
        scales.Spreads.ShouldBeNear([1, 20, 0, 20, 20], 1e-13);
        scales.Spreads[2].Should().BePositive("readings are divided by it");
    }

    [Fact]
    public void A_channel_of_a_field_with_too_few_readings_borrows_from_all_readings()
    {
        var (units, all) = (FieldUnits(Odd), OddReadings.PopulationStandardDeviation());
        units.Centres.ShouldBeNear([2, 30, 0.1, 7, OddReadings.Mean()], 1e-14);
        units.Scales.ShouldBeNear([Math.Sqrt(2.0 / 3), Math.Sqrt(800.0 / 3), 0, all, all], 1e-14);
        units.Standardise(0.1, 2).Should().Be(0);
    }

    [Theory]
    [InlineData(true, 1, 1, 1000, 1)]
    [InlineData(false, 1, 2, 50, 1)]
    [InlineData(false, 1, 7, 49, 343)]
    public void Other_units_are_wide_jumps_between_spreads(bool found, double a, double b, double c, double d)
    {
        double[] spreads = [a, b, c, d];
        var table = DenseTensor.FromFunction([40, 4], i => spreads[i[1]] * Math.Sin(i[0]));
        (SliceUnits.FindOtherUnits(Dataset.Of(table))?.Mode).Should().Be(found ? 1 : null);
    }

    private static DenseTensor Table(int channels, Random random, double unit) => DenseTensor.FromFunction(
        [30, channels], i => random.Next(4) == 0 ? Gap : unit * ((100 * i[1]) + ((1 + i[1]) * (random.NextDouble() - 0.5))));

    private static double[][] Columns(DenseTensor table, double unit) =>
    [
        .. Enumerable.Range(0, table.Shape[1])
            .Select(c => Enumerable.Range(0, table.Shape[0]).Select(t => table[t, c] / unit).Where(double.IsFinite).ToArray()),
    ];

    private static ChannelScales SeriesScales(DenseTensor table) =>
        ChannelScales.Measure(new MatrixView(table.ToArray(), 0, table.Shape[0], table.Shape[1]));

    private static ChannelUnits FieldUnits(DenseTensor table) =>
        new FieldGrid(DenseTensor.Wrap(table.ToArray(), [1, .. table.Shape]), new FieldLayout(3, [0, 1], 2)).Units;
}
