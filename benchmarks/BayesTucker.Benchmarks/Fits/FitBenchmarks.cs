using BenchmarkDotNet.Attributes;

namespace BayesTucker.Benchmarks.Fits;

/// <summary>Whole fits and predictions on one thread of each back end.</summary>
public class FitBenchmarks
{
    private readonly DenseTensor _complete = Cubes.Dense(200, 15), _gapped = Cubes.Dense(100, 10, observed: 0.1);
    private readonly DenseTensor _series = Readings.Series(2000, 12), _mixtures = Readings.Mixtures(20, missing: 0);
    private TuckerOptions _options = null!;
    private TuckerModel _model = null!;

    public static IEnumerable<string> Names => Backends.Names;

    [ParamsSource(nameof(Names))]
    public string Backend { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        _options = new TuckerOptions { Threads = 1, Backend = Backends.Get(Backend, 1) };
        _model = Complete();
    }

    [Benchmark]
    public TuckerModel Decompose() => Tucker.Decompose(_complete, _options);

    [Benchmark]
    public TuckerModel Complete() => Tucker.Complete(_gapped, _options);

    [Benchmark]
    public TuckerBlend CompleteAuto() => Tucker.CompleteAuto(_series, _options);

    [Benchmark]
    public PureComponents Unmix() => Tucker.Unmix(_mixtures, new UnmixOptions { Fit = _options });

    [Benchmark]
    public DenseTensor PredictMeans() => _model.Reconstruct();

    [Benchmark]
    public DenseTensor PredictStd() => _model.PredictStd();
}
