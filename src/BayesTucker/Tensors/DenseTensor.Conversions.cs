using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

public sealed partial class DenseTensor
{
    /// <summary>The most dimensions that an array of .NET has.</summary>
    private const int MostDimensions = 32;

    /// <summary>Copies the entries to a rectangular array. Cast it to <c>double[,]</c>, <c>double[,,]</c> and so on.</summary>
    /// <exception cref="InvalidOperationException">The tensor has more than 32 modes.</exception>
    [UnconditionalSuppressMessage(
        "AOT", "IL3050", Justification = "The code of double[] is always there, and a rectangular array needs none.")]
    public Array ToMultidimensionalArray()
    {
        var array = Order <= MostDimensions
            ? Array.CreateInstance(typeof(double), _shape)
            : throw new InvalidOperationException($"The tensor has {Order} modes, and an array at most {MostDimensions}.");
        ref double first = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(array));
        Values.CopyTo(MemoryMarshal.CreateSpan(ref first, Length));
        return array;
    }

    /// <summary>Copies the entries to one of .NET's own tensors.</summary>
    public Tensor<double> ToTensor() => Tensor.Create(ToArray(), Array.ConvertAll(_shape, size => (nint)size));

    /// <summary>Copies a tensor of two modes to a Math.NET matrix.</summary>
    /// <exception cref="InvalidOperationException">The tensor has another number of modes.</exception>
    public Matrix<double> ToMatrix() => Order == 2 ? this.Unfold(0) : throw new InvalidOperationException(
        $"The shape {Shapes.Describe(_shape)} is not that of a matrix. Call Unfold, Slice or Reshape first.");

    /// <summary>Copies the entries to a Math.NET vector, with the last index running fastest.</summary>
    public Vector<double> ToVector() => Vector<double>.Build.Dense(ToArray());
}
