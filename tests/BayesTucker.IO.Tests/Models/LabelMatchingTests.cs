namespace BayesTucker.IO.Tests.Models;

public class LabelMatchingTests : FileTests
{
    private static readonly ModeInfo Sites = new("site", ["Aachen", "Bonn", "Celle"]);
    private static readonly ModeInfo Days = new("day", ["2024-03-01", "2024-03-02"]);
    private static readonly TensorData Data = new(DenseTensor.Wrap([1, 2, 2, 4, 3, 6], 3, 2), [Sites, Days]);

    [Fact]
    public void A_saved_model_predicts_by_label()
    {
        var model = Tucker.Decompose(Data.Dense);
        ModelFile.Save(At("model.npz"), model, Data);
        ModelFile.Load(At("model.npz")).Predict("celle", "2024/03/02").Should().Be(model.Predict(2, 1));
    }

    [Fact]
    public void Modes_and_labels_in_another_order_are_matched_by_name()
    {
        var other =
            new TensorData(DenseTensor.Wrap([7, 8], 1, 2), [new("Day", ["2024-03-02"]), new("site", ["Celle", "Aachen"])]);
        other.AlignedWith(Data).ToDense().ToArray().Should().Equal(double.NaN, 8, double.NaN, double.NaN, double.NaN, 7);
        Data.FindMode("DAY").Should().Be(1);
    }

    [Fact]
    public void A_new_label_names_its_mode_and_is_refused_in_any_other()
    {
        var later = new TensorData(DenseTensor.Wrap([7, 8, 9], 3, 1), [Sites, new("day", ["2024-03-03"])]);
        later.FindNewMode(Data).Should().Be(1);
        later.Invoking(data => data.AlignedWith(Data)).Should().Throw<ArgumentException>()
            .WithMessage("*no day called '2024-03-03'*");
    }
}
