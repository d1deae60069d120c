using BayesTucker.Analysis;
using BayesTucker.Field;
using BayesTucker.Kernels;
using BayesTucker.Tests.Solvers;

namespace BayesTucker.Tests.Neighbours;

public class FieldGradientTests
{
    [Theory]
    [InlineData(2, 1, 0, 1e9)]
    [InlineData(2, 1, 1.0 / 3, 4)]
    [InlineData(2, 3, 0, 4)]
    [InlineData(3, 1, 0, 1e9)]
    [InlineData(3, 2, 1.0 / 3, 4)]
    public void The_gradient_is_that_of_central_differences(int axes, int channels, double outer, double freedom)
    {
        const double Step = 1e-5;
        var random = new Random((10 * axes) + channels);
        var data = DenseTensor.FromFunction(
            [.. Enumerable.Repeat(6, axes), channels], i => Math.Sin(0.5 * i.Sum()) + (0.3 * random.NextDouble()));
        var grid = new FieldGrid(data, new FieldLayout(axes + 1, [.. Enumerable.Range(0, axes)], axes));
        int[] cells = [.. Enumerable.Range(0, data.Length)], sizes = [1, 7, 16, 29];
        SiteList[] groups = [.. sizes.Select(size => new SiteList(grid, [.. cells.OrderBy(_ => random.Next()).Take(size)]))];
        double[] numbers = [.. FieldKernel.Start(axes, channels).Numbers.Select(number => number + random.NextDouble() - 0.5)];

        using var workspace = new Workspace(threads: 1);
        var likelihood = new GroupLikelihood(outer, freedom, workspace);
        double Loss(int k, double move) => likelihood
            .Losses(new FieldKernel([.. numbers.Select((number, j) => j == k ? number + move : number)], axes, channels), groups)
            .Sum();

        var (loss, gradient) = likelihood.Evaluate(new FieldKernel(numbers, axes, channels), groups);
        loss.Should().Be(Loss(0, 0));
        gradient.ShouldBeNear(numbers.Select((_, k) => (Loss(k, Step) - Loss(k, -Step)) / (2 * Step)), 1e-6);
    }
}
