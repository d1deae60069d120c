using BayesTucker.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tensors;

/// <summary>Copies between the Math.NET matrices of the public API and the views used inside.</summary>
internal static class MathNetBridge
{
    public static MatrixView ToView(this Matrix<double> matrix) =>
        new(matrix.ToRowMajorArray(), 0, matrix.RowCount, matrix.ColumnCount);

    public static Matrix<double> ToMatrix(this MatrixView view) =>
        Matrix<double>.Build.Dense(view.Rows, view.Columns, view.T.Copy().Data);
}
