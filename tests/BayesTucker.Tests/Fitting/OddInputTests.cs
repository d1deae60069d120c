using BayesTucker.Datasets;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Fitting;

// BAYESTUCKER_ODD_CASES sets the number of cases, for a longer search.
public class OddInputTests
{
    [Fact]
    public void Odd_data_and_options_give_a_finite_model_or_a_clear_refusal()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("BAYESTUCKER_ODD_CASES") ?? "500", null), fitted = 0;
        List<string> faults = [];
        foreach (var odd in Enumerable.Range(0, count).Select(seed => new OddCase(seed)))
        {
            try
            {
                CheckFinite(odd.Fit(), odd.Options);
                fitted++;
            }
            catch (ArgumentException refusal) when (refusal.GetType() == typeof(ArgumentException) && IsFromChecks(refusal))
            {
                refusal.Message.Should().EndWith(".");
            }
            catch (Exception fault)
            {
                faults.Add($"{fault.Message} ({fault.TargetSite.Name}) | {odd}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
        fitted.Should().BeGreaterThan(count * 3 / 4);
    }

    private static bool IsFromChecks(Exception refusal) =>
        refusal.TargetSite.DeclaringType is var type && (type == typeof(InputCheck) || type.Namespace == "BayesTucker.Fitting");

    private static void CheckFinite(TuckerModel model, TuckerOptions options)
    {
        static void Finite(string name, params double[] values) =>
            Assert.True(values.All(double.IsFinite), $"Not finite: {name}.");

        Finite("summary", model.NoiseStd, model.LowerBound, model.ExplainedShare);
        Finite("mean", model.Reconstruct().ToArray());
        Finite("std", model.PredictStd().ToArray());
        Finite("listed", [.. model.Predict(Cells.Of(model.Shape)).SelectMany(entry => new[] { entry.Mean, entry.Std })]);
        Finite("core std", model.CoreStd().ToArray());
        Finite("orthonormal", model.ToOrthonormal().Core.ToArray());
        Finite("truncated", model.Truncate(model.RankForShare(0.5)).PredictStd().ToArray());
        Assert.False(double.IsNaN(model.SnrDecibels), "The SNR is NaN.");
        Assert.True(model.Iterations <= options.MaxIterations, "Too many sweeps.");
        for (int n = 0; n < model.Shape.Count; n++)
        {
            Finite("mode", [.. model.ComponentShares(n), .. model.SliceNoiseStd(n), .. model.FactorStd(n).Enumerate()]);
            Assert.True(options.Rank?[n] is null or 0 || model.Rank[n] == options.Rank[n], "A fixed rank was not kept.");
        }
    }

    private sealed class OddCase
    {
        private readonly Random _random;
        private readonly int[] _shape;
        private readonly DenseTensor _data;
        private readonly List<string> _notes;

        public OddCase(int seed)
        {
            _random = new Random(seed);
            int order = Pick(2, 2, 3, 3, 3, 4, 5);
            _shape = [.. Enumerable.Range(0, order).Select(_ => order > 3 ? Pick(1, 2, 3, 4) : Pick(1, 1, 2, 3, 4, 5, 8, 11))];
            _shape = seed % 25 == 0 ? [1000, Pick(1, 2, 3)] : _shape;
            _notes = [$"seed {seed}", string.Join('x', _shape)];
            double scale = Noted("scale", Pick(1, 1, 1, 1, 1e300, 1e-300, 1e150, 1e-40, 1e45, 1e-312));
            _data = WithGaps(Values().Map(x => x * scale));
            Options = DrawOptions();
        }

        public TuckerOptions Options { get; }

        public TuckerModel Fit()
        {
            var listed = SparseTensor.FromDense(_data);
            var options = Options;
            if (Noted("warm", _random.Next(6) == 0))
            {
                var earlier = Noted("from other data", Pick(false, true)) ? _random.Tensor(_shape) : _data;
                options = options with { WarmStart = Tucker.Complete(earlier, Planted.OneThread with { MaxIterations = 20 }) };
            }

            return Noted("entry", _random.Next(4)) switch
            {
                0 => Tucker.Complete(listed, options),
                1 => Tucker.Decompose(listed, options),
                _ => Tucker.Decompose(_data, options),
            };
        }

        public override string ToString() => string.Join(", ", _notes);

        private DenseTensor Values()
        {
            var noise = _random.Tensor(_shape);
            var clean = Planted.Of(_shape, [.. _shape.Select(size => Math.Min(size, 2))], 0, seed: _random.Next()).Signal;
            var noisy = clean.Map(x => x + Normal.Sample(_random, 0, 0.05));
            int[] spot = [.. _shape.Select(size => _random.Next(size))];
            string kind = Pick("zeros", "constant", "noise", "clean", "noisy", "copies", "outlier", "spike", "level", "waves");
            return Noted("data", kind) switch
            {
                "zeros" => noise.Map(_ => 0),
                "constant" => noise.Map(_ => -3),
                "noise" => noise,
                "clean" => clean,
                "waves" => noisy.Map((index, x) => (0.1 * x) + Math.Sin(index.Sum() / 50.0)),
                "copies" => noise.Map((index, _) => noise[[0, .. index[1..]]]),
                "outlier" => noisy.Map((index, x) => index.SequenceEqual(spot) ? Pick(1e6, 1e15, 1e100) : x),
                "spike" => noise.Map((index, _) => index.SequenceEqual(spot) ? 1 : 0),
                "level" => noisy.Map(x => x + 1e6),
                _ => noisy,
            };
        }

        private DenseTensor WithGaps(DenseTensor data) => Noted("gaps", Pick("", "", "few", "most", "slice", "but one")) switch
        {
            "few" => data.Map(x => _random.NextDouble() < 0.2 ? double.NaN : x),
            "most" => data.Map(x => _random.NextDouble() < 0.8 ? double.NaN : x),
            "slice" => data.Map((index, x) => index[0] == 1 ? double.NaN : x),
            "but one" => data.Map((index, x) => index.Sum() == 0 ? x : double.NaN),
            _ => data,
        };

        private TuckerOptions DrawOptions()
        {
            bool isLong = _shape[0] > 100;
            int special = isLong ? 1 : _random.Next(_shape.Length);
            return new TuckerOptions
            {
                Threads = 1,
                Seed = Pick(0, -1, int.MaxValue),
                Prior = Rarely("Laplace", 2, () => SparsityPrior.Laplace),
                LaplaceEstimate = Rarely("mode", 4, () => LaplaceEstimate.Mode),
                Method = Rarely("exact", 4, () => CompletionMethod.Exact),
                Start = Rarely("random", 4, () => FactorStart.Random),
                Smoothing = Rarely("smooth", isLong ? 1 : 4, () => Smoothing.Auto) ?? Smoothing.None,
                Noise = Rarely("noise", 4, () => Noted("model", (NoiseModel)_random.Next(1, 4))),
                MaxIterations = Noted("sweeps", Pick(1, 2, 3, 7, 40, 100, 100, 500)),
                Tolerance = Rarely<double?>("tolerance", 8, () => Noted("of", Pick(0, 1e3))),
                MaxRank = Rarely<int[]>("max rank", 5, () => [Noted("of", Pick(1, 2, 1000))]),
                Rank =
                    Rarely<int[]>("rank", 5, () => [.. _shape.Select(size => Noted("of", _random.Next(Math.Min(size, 11) + 1)))]),
                UncompressedModes = Rarely<int[]>($"uncompressed {special}", 10, () => [special]),
                FixedFactors =
                    Rarely($"fixed {special}", 8, () => _shape.Select((size, n) => n == special ? Factor(size) : null).ToArray()),
                Weights = Rarely("weights", 5, Weights),
                NoiseHyperprior = Hyperprior("noise prior"),
                CoreHyperprior = Hyperprior("core prior"),
                SparsityHyperprior = Hyperprior("sparsity prior"),
            };
        }

        private MathNet.Numerics.LinearAlgebra.Matrix<double> Factor(int size)
        {
            var factor = _random.Matrix(size, _random.Next(1, size + 1)) * Noted("times", Pick(1, 1, 1e-8, 1e8, 1e200));
            factor.SetColumn(factor.ColumnCount - 1, factor.Column(0) * Noted("last column", Pick(0, 1)));
            return factor;
        }

        private DenseTensor Weights()
        {
            double[] choices = Pick<double[]>([0, 1], [1e-12, 1, 1e12], [1e300], [1e-190], [1e-300, 1e190], [0.5, 2]);
            _notes.Add(string.Join('/', choices));
            return DenseTensor.FromFunction(_shape, _ => Pick(choices));
        }

        private GammaPrior Hyperprior(string name) => _random.Next(10) > 0
            ? GammaPrior.Vague
            : Noted(name, new GammaPrior(Pick(1e-30, 1e-3, 1, 1e6), Pick(1e-30, 1e-3, 1, 1e6)));

        private T Rarely<T>(string name, int oneIn, Func<T> draw)
        {
            if (_random.Next(oneIn) > 0)
            {
                return default;
            }

            _notes.Add(name);
            return draw();
        }

        private T Noted<T>(string name, T value)
        {
            _notes.Add($"{name} {value}");
            return value;
        }

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
    }
}
