using System.Diagnostics;
using BayesTucker.IO.NumPy;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>Writes the arrays of one model, under the names in docs/saved-models.md.</summary>
internal static class PosteriorWriter
{
    public static void Write(NpzWriter archive, NamedArrays vectors, Fitted fitted, string prefix)
    {
        int[] rank = fitted.Core.Shape.ToArray();
        Add("core", fitted.Core.Span, rank);
        ModelArrays.Add(archive, prefix + "excluded", fitted.Excluded);
        fitted.Preparation.Write(vectors.Part(prefix + "prepared"));
        fitted.Unfilled?.Write(vectors.Part(prefix + "answered"));
        foreach (var (n, slices) in fitted.Diagnosis.Slices.Index())
        {
            vectors.Add($"{prefix}slice{n}_misfit", slices.Squares);
            vectors.Add($"{prefix}slice{n}_count", slices.Counts);
        }

        foreach (var (n, mode) in fitted.Modes.Index())
        {
            AddMatrix($"factor{n}", mode.Mean);
            Add($"factor{n}_precision", mode.Precision, rank[n]);
            Add($"slice{n}_precision", mode.SlicePrecision, mode.Mean.Rows);
            if (mode.Covariance is SharedBasisCovariance shared)
            {
                AddMatrix($"factor{n}_basis", shared.Basis);
                AddMatrix($"factor{n}_spread", shared.Coefficients);
            }
            else
            {
                var entries = ((PerRowCovariance)mode.Covariance).Coefficients.Copy();
                Add($"factor{n}_covariance", entries.Span, mode.Mean.Rows, rank[n], rank[n]);
            }
        }

        switch (fitted.CoreCovariance)
        {
            case KroneckerCovariance kronecker:
                Add("core_spread", kronecker.Weights.Span, kronecker.Weights.Shape.ToArray());
                foreach (var (n, basis) in kronecker.Bases.Index())
                {
                    AddMatrix($"core_basis{n}", basis);
                }

                break;
            case FullCovariance full:
                Add("core_covariance", full.Pairs.Span, Array.ConvertAll(rank, size => size * size));
                break;
            default:
                throw new UnreachableException($"A {fitted.CoreCovariance} has no saved form.");
        }

        void Add(string name, ReadOnlySpan<double> values, params int[] shape) => archive.Add(prefix + name, values, shape);

        void AddMatrix(string name, MatrixView matrix) => Add(name, matrix.Copy().Span, matrix.Rows, matrix.Columns);
    }
}
