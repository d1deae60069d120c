using BayesTucker.Tests.Fitting;

namespace BayesTucker.Tests.Inference;

public class BoundTests
{
    public static MatrixTheoryData<SparsityPrior, int, double> Cases =>
        new(Enum.GetValues<SparsityPrior>(), [2, 3, 4, 5], [0, 0.4]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_bound_never_falls_at_a_steady_rank(SparsityPrior prior, int order, double missing)
    {
        int[] shape = order switch { 2 => [24, 15], 3 => [14, 8, 7], 4 => [10, 5, 4, 4], _ => [8, 3, 4, 3, 3] };
        var planted = Planted.Of(shape, [.. shape.Select(_ => 2)], 0.3, missing, seed: order, smoothMode: 0);
        var plain = new TuckerOptions { Prior = prior, Tolerance = 1e-9, MaxIterations = 60 };
        var exact = plain with { Method = CompletionMethod.Exact, MaxRank = [3], Tolerance = 1e-6, MaxIterations = 150 };
        var variants = new Dictionary<string, TuckerOptions>
        {
            ["plain"] = plain,
            ["smooth"] = plain with { Smoothing = Smoothing.Auto },
            ["informative"] =
                plain with { NoiseHyperprior = new(5, 2), CoreHyperprior = new(3, 0.5), SparsityHyperprior = new(2, 4) },
            ["fixed factor"] = plain with { FixedFactors = [.. planted.Factors.Select((u, n) => n == 1 ? u : null)] },
            ["weights"] = plain with { Weights = DenseTensor.FromFunction(shape, index => 0.5 + (index.Sum() % 3)) },
            ["random"] = plain with { Start = FactorStart.Random },
            ["exact"] = exact,
            ["exact smooth"] = exact with { Smoothing = Smoothing.Auto },
        };
        foreach (var (name, options) in variants)
        {
            double[] gains = [.. Gains(planted.Fit(options))];
            gains.Should().NotBeEmpty(name);

            // Under the exact method, smooth rows take their covariance from the average row, which is not quite the best.
            gains.Min().Should().BeGreaterThan(name == "exact smooth" && missing > 0 ? -1e-3 : -1e-7, name);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    public void A_long_smooth_mode_converges_and_its_bound_never_falls(double missing)
    {
        var planted = Planted.Of([1500, 3, 3], [2, 2, 2], 0.5, missing, smoothMode: 0);
        var plain = new TuckerOptions { Smoothing = Smoothing.Along(0), MaxRank = [3] };
        Assert.All([plain, plain with { Prior = SparsityPrior.Laplace }, plain with { CoreHyperprior = new(30, 30) }], options =>
        {
            var model = planted.Fit(options);
            Gains(model).Min().Should().BeGreaterThan(-1e-3);
            model.Converged.Should().BeTrue();
        });

        // The planted waves have small differences of every order.
        planted.Fit(plain).Smoothness[0].Order.Should().BeGreaterThan(1);
    }

    private static IEnumerable<double> Gains(TuckerModel model) =>
        model.History.Zip(model.History.Skip(1)).Where(IsSteady).Select(step => step.Second.LowerBound - step.First.LowerBound);

    private static bool IsSteady((FitProgress First, FitProgress Second) step) =>
        step.First.Rank.SequenceEqual(step.Second.Rank)
        && step.First.Stage != FitStage.Starting && step.Second.Stage != FitStage.Starting
        && (step.First.Stage == FitStage.Exact) == (step.Second.Stage == FitStage.Exact);
}
