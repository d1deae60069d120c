using System.Text;
using BayesTucker.IO;

namespace BayesTucker.Mpi;

/// <summary>An exception as bytes, so that the other ranks can throw one of the same kind.</summary>
internal static class Failure
{
    /// <summary>Each kind comes before any that it derives from.</summary>
    private static readonly (Type Type, Func<string, Exception> Make)[] Kinds =
    [
        (typeof(OperationCanceledException), message => new OperationCanceledException(message)),
        (typeof(ArgumentException), message => new ArgumentException(message)),
        (typeof(TensorFormatException), message => new TensorFormatException(message)),
        (typeof(IOException), message => new IOException(message)),
        (typeof(OutOfMemoryException), message => new InsufficientMemoryException(message)),
        (typeof(NotSupportedException), message => new NotSupportedException(message)),
        (typeof(DllNotFoundException), message => new DllNotFoundException(message)),
        (typeof(ArithmeticException), message => new ArithmeticException(message)),
        (typeof(Exception), message => new InvalidOperationException(message)),
    ];

    /// <summary>An exception of no expected kind is a fault, so its stack trace goes along.</summary>
    public static byte[] Pack(Exception error)
    {
        int kind = Array.FindIndex(Kinds, kind => kind.Type.IsInstanceOfType(error));
        return [(byte)kind, .. Encoding.UTF8.GetBytes(kind == Kinds.Length - 1 ? error.ToString() : error.Message)];
    }

    public static Exception Unpack(byte[] bytes, int rank) =>
        Kinds[bytes[0]].Make($"Rank {rank}: {Encoding.UTF8.GetString(bytes.AsSpan(1))}");
}
