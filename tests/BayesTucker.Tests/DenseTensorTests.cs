namespace BayesTucker.Tests;

public class DenseTensorTests
{
    [Fact]
    public void Column_major_values_have_the_first_index_fastest()
    {
        var tensor = DenseTensor.FromValues([.. Enumerable.Range(0, 24).Select(i => (double)i)], [2, 3, 4], ElementOrder.ColumnMajor);
        tensor[1, 2, 3].Should().Be(1 + (2 * 2) + (3 * 6));
        tensor[1, 0, 2].Should().Be(1 + (2 * 6));
    }
}
