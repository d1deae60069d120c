using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Tensors;

public class ReconstructIntoTests
{
    [Fact]
    public void The_array_gets_what_a_new_tensor_would_hold_with_any_preparation_undone()
    {
        var data = Planted.Of([9, 8, 7], [2, 3, 2], missing: 0.2).Data.Map(x => x + 50);
        var model = Tucker.Complete(data, Planted.OneThread with { Center = true });
        foreach (var tensor in new[] { model, new TuckerTensor(model.Core, model.Factors) })
        {
            double[] cells = [.. Enumerable.Repeat(double.NaN, data.Length)];
            tensor.ReconstructInto(cells);
            cells.Should().Equal(tensor.Reconstruct().ToArray());
        }
    }

    [Theory]
    [InlineData(23)]
    [InlineData(25)]
    public void An_array_of_another_length_is_refused_and_left_alone(int length)
    {
        var random = new Random(1);
        var tensor = new TuckerTensor(random.Tensor([2, 2]), [random.Matrix(4, 2), random.Matrix(6, 2)]);
        double[] cells = new double[length];
        tensor.Invoking(t => t.ReconstructInto(cells))
            .Should().Throw<ArgumentException>().WithMessage($"*{length} numbers*24 cells*");
        cells.Should().OnlyContain(x => x == 0);
    }
}
