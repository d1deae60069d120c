using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>Predictions for listed entries. Entries that share their leading indices share those contractions.</summary>
internal static class EntryPrediction
{
    public static double[] MeanAt(this Fitted fitted, Workspace workspace, EntryList entries) =>
        Evaluate(workspace, fitted.Core, fitted.Means, entries);

    public static double[] StdAt(this Fitted fitted, Workspace workspace, EntryList entries, Uncertainty uncertainty)
    {
        using var scope = workspace.Scope();
        var core = fitted.CoreCovariance.VarianceCore(workspace);
        double[] values = Evaluate(workspace, core, fitted.VarianceFactors(workspace), entries);
        AddFactorVariance(workspace, fitted.Modes, fitted.UnitCore(workspace), entries, values);
        for (int e = 0; uncertainty == Uncertainty.Observation && e < values.Length; e++)
        {
            values[e] += fitted.NoiseVariance(entries.Indices, e);
        }

        DensePrediction.ToStd(fitted.Scale, values);
        return values;
    }

    /// <summary>The noise variance of one entry, in the unit of the scale.</summary>
    public static double NoiseVariance(this Fitted fitted, int[][] indices, int entry)
    {
        double precision = fitted.NoisePrecision;
        for (int n = 0; n < indices.Length; n++)
        {
            precision *= fitted.Modes[n].SlicePrecision[indices[n][entry]];
        }

        return fitted.NoiseInflation / precision;
    }

    /// <summary>The entries of a Tucker tensor.</summary>
    public static double[] Evaluate(Workspace workspace, TensorView core, MatrixView[] factors, EntryList entries)
    {
        double[] values = new double[entries.Count];
        Visit(core.AsMatrix(), 0, 0, entries.Count);
        return values;

        void Visit(MatrixView x, int mode, int start, int end)
        {
            for (int next; start < end; start = next)
            {
                var row = factors[mode].Row(entries.Index(mode, start));
                if (mode == factors.Length - 1)
                {
                    (values[entries.Order[start]], next) = (Elementwise.Dot(row, x.Span), start + 1);
                    continue;
                }

                using var scope = workspace.Scope();
                int rank = factors[mode + 1].Columns;
                var contracted = workspace.Zeros(rank, x.Columns / rank);
                for (int r = 0; r < row.Length; r++)
                {
                    Elementwise.AddScaled(row[r], x.Row(r), contracted.Span);
                }

                Visit(contracted, mode + 1, start, next = entries.EndOfRun(mode, start, end));
            }
        }
    }

    /// <summary>
    /// Adds the variance that the factors give the mean core. Each row u is stacked on a root of its covariance, so that
    /// the squares of the product sum to E[x²]. Its first number is the mean, and leaving that out avoids a cancellation.
    /// </summary>
    public static void AddFactorVariance(
        Workspace workspace, FittedMode[] modes, TensorView core, EntryList entries, Span<double> sum) =>
        AddFactorVariance(workspace, modes, core, entries, 0, 0..entries.Count, sum);

    private static void AddFactorVariance(
        Workspace workspace, FittedMode[] modes, TensorView x, EntryList entries, int mode, Range places, Span<double> sum)
    {
        if (mode == modes.Length - 1)
        {
            AddAlongFibre(workspace, modes[mode], x.AsMatrix(x.Before(mode), x.Shape[mode]), entries, places, sum);
            return;
        }

        for (int start = places.Start.Value, next; start < places.End.Value; start = next)
        {
            using var scope = workspace.Scope();
            int row = entries.Index(mode, start);
            var root = modes[mode].Covariance.Root(workspace, row);
            var stacked = workspace.Matrix(root.Rows + 1, root.Columns);
            modes[mode].Mean.Row(row).CopyTo(stacked.Row(0));
            root.CopyTo(stacked.RowRange(1, root.Rows));
            next = entries.EndOfRun(mode, start, places.End.Value);
            AddFactorVariance(workspace, modes, workspace.ModeProduct(x, stacked, mode), entries, mode + 1, start..next, sum);
        }
    }

    private static void AddAlongFibre(
        Workspace workspace, FittedMode last, MatrixView x, EntryList entries, Range places, Span<double> sum)
    {
        using var scope = workspace.Scope();
        MatrixView mean = x.RowRange(0, 1), rest = x.RowRange(1, x.Rows - 1);
        MatrixView spread = workspace.Multiply(rest.T, rest), second = workspace.Copy(spread);
        workspace.Backend.Multiply(mean.T, mean, second, accumulate: true);
        var traces = last.Covariance.Traces(workspace, second).T.Span;
        for (int place = places.Start.Value; place < places.End.Value; place++)
        {
            int row = entries.Index(entries.Indices.Length - 1, place);
            var u = last.Mean.Row(row);
            double variance = Elementwise.Dot(last.Covariance.Coefficients.Row(row), traces);
            for (int r = 0; r < u.Length; r++)
            {
                variance += u[r] * Elementwise.Dot(spread.Row(r), u);
            }

            sum[entries.Order[place]] += variance;
        }
    }
}
