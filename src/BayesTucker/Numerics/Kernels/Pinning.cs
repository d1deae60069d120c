using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace BayesTucker.Kernels;

/// <summary>The way from views to pointers, which checks once what the kernels then take on trust.</summary>
internal static class Pinning
{
    /// <summary>Lets a <c>fixed</c> statement pin a view.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref double GetPinnableReference(this in MatrixView a) => ref a.Origin(1);

    /// <summary>
    /// The first entry of <paramref name="count"/> matrices that lie back to back, which must fit in their storage.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static ref double Origin(this in MatrixView a, int count)
    {
        long size = (long)a.Rows * a.Columns;
        long last = a.Offset + ((a.Rows - 1L) * a.RowStride) + ((a.Columns - 1L) * a.ColumnStride) + ((count - 1) * size);
        var storage = a.Storage;
        Require(a.Offset >= 0 && (last < storage.Length || size * count == 0));
        return ref Unsafe.Add(ref MemoryMarshal.GetReference(storage), a.Offset);
    }

    [MethodImpl(Simd.Inline)]
    public static void Require(bool shapesFit)
    {
        if (!shapesFit)
        {
            Fail();
        }
    }

    /// <summary>Checks that C = AB is defined, and that C is row-major.</summary>
    [MethodImpl(Simd.Inline)]
    public static void RequireProduct(in MatrixView a, in MatrixView b, in MatrixView c) =>
        Require(a.Rows == c.Rows && b.Columns == c.Columns && a.Columns == b.Rows && (c.ColumnStride == 1 || c.Columns <= 1));

    [MethodImpl(Simd.Inline)]
    public static void RequireSquare(in MatrixView a) => Require(a.Rows == a.Columns && (a.ColumnStride == 1 || a.Columns <= 1));

    [DoesNotReturn]
    private static void Fail() => throw new ArgumentException("The operands of a kernel do not fit each other or their storage.");
}
