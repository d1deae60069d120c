using BayesTucker.Datasets;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Preparing;

public class PreparationStepTests
{
    private static readonly TuckerOptions Everything = new() { Transform = ValueTransform.Log, Standardize = 1, Center = true };

    [Fact]
    public void Restoring_undoes_any_choice_of_steps_after_they_are_saved() => Problems.ForAll(5, (channels, random) =>
    {
        var data = Readings(12, channels, random);
        var options = new TuckerOptions
        {
            Transform = (ValueTransform)random.Next(3),
            Standardize = random.Next(2) == 0 ? 1 : null,
            Center = random.Next(2) == 0,
        };
        var (steps, arrays) = (Preparation.Learn(Dataset.Of(data), options), new NamedArrays());
        steps.Write(arrays);
        var read = Preparation.Read(arrays, [.. data.Shape]);

        read.Transform.Should().Be(steps.Transform);
        steps.Apply(data).Entries().Select(entry => read.Transform.Moments(read.Restore(entry.Index, entry.Value), 0).Mean)
            .ShouldBeNear(data.Values.ToArray(), 1e-12);
        read.RestoreStd([0, 0], 0.1).Should().Be(steps.RestoreStd([0, 0], 0.1));
    });

    [Fact]
    public void The_steps_are_undone_in_reverse_order()
    {
        var steps = new Preparation(
            new PowerTransform(ValueTransform.Log, Shift: 1, Width: 100),
            new SliceUnits(1, [0.5], [2], Common: 4),
            new Offsets(1, 1, [new([0.25], [0.3], 1), new([0], [0], 1)]));

        // The logarithm has the mean 0.5 + (0.75 + 1.25)/2 and the deviation hypot(0.4, 0.3)/2.
        var expected = new MathNet.Numerics.Distributions.LogNormal(1.5, 0.25);
        var (mean, std) = steps.Undo([0, 0], 0.75, 0.4);
        new[] { mean, std }.ShouldBeNear([expected.Mean - 1, expected.StdDev], 1e-14);
    }

    [Fact]
    public void New_channels_get_units_of_their_own_and_new_rows_keep_the_old_ones()
    {
        var random = new Random(1);
        var steps = Preparation.Learn(Dataset.Of(Readings(12, 4, random)), Everything with { Center = false });
        steps.ForNewSlices(Dataset.Of(Readings(3, 4, random)), 0).Units.Should().BeSameAs(steps.Units);

        var channel = Readings(12, 1, random);
        double[] prepared = steps.ForNewSlices(Dataset.Of(channel), 1).Apply(channel).Values.ToArray();
        new[] { prepared.Mean(), prepared.StandardDeviation() }.ShouldBeNear([0, steps.Units.Common], 1e-13);
    }

    [Fact]
    public void Only_a_square_root_is_taken_where_absent_entries_are_zero()
    {
        var list = Dataset.Of(Readings(12, 4, new Random(1)), absentIsZero: true);
        Preparation.Learn(list, new() { Transform = ValueTransform.Sqrt }).Forward([0, 0], 0).Should().Be(0);
        FluentActions.Invoking(() => Preparation.Learn(list, Everything)).Should().Throw<ArgumentException>()
            .WithMessage("*would change every zero*");
    }

    private static SparseTensor Readings(int rows, int channels, Random random) =>
        SparseTensor.FromDense(DenseTensor.FromFunction(
            [rows, channels], i => i[0] > 2 && random.Next(5) == 0 ? double.NaN : Math.Exp(i[1] + (2 * random.NextDouble()))));
}
