using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BayesTucker.Kernels;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Field;

/// <summary>
/// One random field with a kernel's covariance, which can be read at any cell: a sum of waves drawn from the kernel's spectrum,
/// and white noise. A Matérn function of order ν has the frequencies F·g/χ, for a Gaussian g and χ with 2ν degrees of freedom.
/// </summary>
internal sealed class SimulatedField
{
    /// <summary>Some tens for each octave of a term, which makes their sum close to Gaussian at every scale.</summary>
    private const int WavesPerTerm = 256;

    /// <summary>The range of χ that is drawn from leaves out under one part in a hundred of the variance at any lag.</summary>
    private const double LeftOut = 0.01, LargestChi = 6, SlowestRate = 1e-8;

    private readonly FieldKernel _kernel;
    private readonly MatrixView _frequencies, _amplitudes;
    private readonly double[] _phases;
    private readonly ulong _noiseKey;

    public SimulatedField(FieldKernel kernel, Random random)
    {
        // The replicate is a fourth coordinate. Its frequencies are uniform, which leaves replicates uncorrelated.
        int waves = kernel.Terms.Length * WavesPerTerm;
        (_kernel, _noiseKey) = (kernel, (ulong)random.NextInt64());
        (_frequencies, _amplitudes, _phases) =
            (new MatrixView(4, waves), new MatrixView(kernel.Channels, waves), new double[waves]);
        for (int wave = 0; wave < waves; wave++)
        {
            // χ is spread evenly over its logarithm and weighted by its density, or the short waves would be too rare.
            var term = kernel.Terms[wave / WavesPerTerm];
            double slowest = Enumerable.Range(0, kernel.Axes).Min(axis => term.Metric[axis, axis]);
            double step = Math.Log(LargestChi / (LeftOut * Math.Clamp(slowest, SlowestRate, 1))) / WavesPerTerm;
            double chi = LargestChi * Math.Exp(-step * ((wave % WavesPerTerm) + random.NextDouble()));
            double density = ((1 - term.Smooth) * Chi.PDF(1, chi))
                + (term.Smooth * double.Lerp(Chi.PDF(3, chi), Chi.PDF(5, chi), term.Smoother));

            Draw(term.Metric, Gamma.Sample(random, MaternTerm.Tail, MaternTerm.Tail) / chi,
                _frequencies.ColumnRange(wave, 1), random);
            Draw(term.Mixing, Math.Sqrt(2 * density * chi * step), _amplitudes.ColumnRange(wave, 1), random);
            (_frequencies[3, wave], _phases[wave]) = (Math.Tau * random.NextDouble(), Math.Tau * random.NextDouble());
        }

        // On a grid a frequency matters only up to whole turns.
        foreach (ref double frequency in _frequencies.Span)
        {
            frequency = Math.IEEERemainder(frequency, Math.Tau);
        }
    }

    /// <summary>The readings at some sites of a replicate, in standard units.</summary>
    /// <param name="replicate">The replicate.</param>
    /// <param name="sites">The sites.</param>
    /// <param name="taken">The data, if these are new readings, whose noise is not that of those which it holds.</param>
    public double[] At(int replicate, SiteList sites, DenseTensor? taken = null)
    {
        double[] values = new double[sites.Count];
        Span<double> start = stackalloc double[_phases.Length], waves = stackalloc double[_phases.Length];
        for (int wave = 0; wave < start.Length; wave++)
        {
            double turns = (_phases[wave] + (replicate * _frequencies[3, wave])) / Math.Tau;
            start[wave] = Math.Tau * (turns - Math.Floor(turns));
        }

        foreach (var (i, site) in sites.Sites.Index())
        {
            start.CopyTo(waves);
            for (int axis = 0; axis < _kernel.Axes; axis++)
            {
                Vectors.AddScaled(site[axis], _frequencies.Row(axis), waves);
            }

            // TensorPrimitives groups its lanes by address, and a cosine's last digit depends on its group.
            foreach (ref var lanes in MemoryMarshal.Cast<double, Vector<double>>(waves))
            {
                lanes = Vector.Cos(lanes);
            }

            int cell = sites.Cells[i], key = taken is null || double.IsNaN(taken.Storage[cell]) ? cell : ~cell;
            values[i] = TensorPrimitives.Dot<double>(waves, _amplitudes.Row(site.Channel))
                + (Math.Sqrt(_kernel.Noise[site.Channel]) * WhiteNoise(key));
        }

        return values;
    }

    /// <summary>Writes size × factor × a Gaussian vector to a column.</summary>
    private static void Draw(MatrixView factor, double size, MatrixView column, Random random)
    {
        for (int j = 0; j < factor.Columns; j++)
        {
            double gaussian = size * Normal.Sample(random, 0, 1);
            for (int i = j; i < factor.Rows; i++)
            {
                column[i, 0] += factor[i, j] * gaussian;
            }
        }
    }

    /// <summary>The same for a cell in whichever tile reads it: SplitMix64 of the cell, through the Gaussian quantile.</summary>
    private double WhiteNoise(int cell)
    {
        ulong bits = _noiseKey + ((ulong)cell * 0x9E3779B97F4A7C15);
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return Normal.InvCDF(0, 1, Math.ScaleB(((bits ^ (bits >> 31)) >> 12) + 0.5, -52));
    }
}
