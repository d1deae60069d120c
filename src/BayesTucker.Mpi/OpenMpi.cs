using System.Runtime.InteropServices;

namespace BayesTucker.Mpi;

/// <summary>
/// The few calls of Open MPI that a fit needs, all on the world communicator. Its handles are the addresses of exported symbols.
/// No call returns an error: MPI's default handler prints it and ends the job.
/// </summary>
internal sealed unsafe class OpenMpi
{
    private const string PathVariable = "BAYESTUCKER_MPI";
    private const int ThreadSerialized = 2, SharedMemory = 0;

    private static readonly string[] Names = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] OtherNames = ["libmpi.so", "libmpi.so.12", "libmpich.so.12"];

    /// <summary>
    /// Where Homebrew installs on Apple silicon, on Intel and on Linux. The system's loader searches none for certain.
    /// </summary>
    private static readonly string[] HomebrewPrefixes = ["/opt/homebrew", "/usr/local", "/home/linuxbrew/.linuxbrew"];

    private readonly nint _library, _world, _byte, _int, _double, _sum, _max;
    private readonly bool _isOwner;

    /// <summary>Loads the library, and initialises it unless the program has done so.</summary>
    public OpenMpi()
    {
        _library = Load();
        (_world, _sum, _max) = (Symbol("ompi_mpi_comm_world"), Symbol("ompi_mpi_op_sum"), Symbol("ompi_mpi_op_max"));
        (_byte, _int, _double) = (Symbol("ompi_mpi_byte"), Symbol("ompi_mpi_int"), Symbol("ompi_mpi_double"));
        if (Flag("MPI_Finalized"))
        {
            throw new InvalidOperationException("MPI has ended in this process, and cannot start again. Keep one MpiWorld.");
        }

        _isOwner = !Flag("MPI_Initialized");
        if (_isOwner)
        {
            RequireLauncher();
            int provided;
            ((delegate* unmanaged<nint, nint, int, int*, int>)Symbol("MPI_Init_thread"))(0, 0, ThreadSerialized, &provided);
        }

        nint machine;
        ((delegate* unmanaged<nint, int, int, nint, nint*, int>)Symbol("MPI_Comm_split_type"))(
            _world, SharedMemory, 0, Symbol("ompi_mpi_info_null"), &machine);
        (Rank, Size, LocalSize) = (Ask("MPI_Comm_rank", _world), Ask("MPI_Comm_size", _world), Ask("MPI_Comm_size", machine));
        ((delegate* unmanaged<nint*, int>)Symbol("MPI_Comm_free"))(&machine);
    }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>The number of ranks on this machine.</summary>
    public int LocalSize { get; }

    private static void* InPlace => (void*)1;

    /// <summary>Starts to replace each number of a pinned array by its maximum over the ranks, and returns the request.</summary>
    public nint BeginMax(double[] pinned)
    {
        nint request;
        ((delegate* unmanaged<void*, nint, int, nint, nint, nint, nint*, int>)Symbol("MPI_Iallreduce"))(
            InPlace, Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0), pinned.Length, _double, _max, _world, &request);
        return request;
    }

    public bool IsDone(nint request)
    {
        int done;
        ((delegate* unmanaged<nint*, int*, nint, int>)Symbol("MPI_Test"))(&request, &done, 0);
        return done != 0;
    }

    /// <summary>Leaves the sums in rank 0.</summary>
    public void Reduce(Span<double> values)
    {
        fixed (double* start = values)
        {
            ((delegate* unmanaged<void*, void*, int, nint, nint, int, nint, int>)Symbol("MPI_Reduce"))(
                Rank == 0 ? InPlace : start, Rank == 0 ? start : null, values.Length, _double, _sum, 0, _world);
        }
    }

    public void Broadcast<T>(Span<T> items, int from)
        where T : unmanaged
    {
        fixed (T* start = items)
        {
            ((delegate* unmanaged<void*, int, nint, int, nint, int>)Symbol("MPI_Bcast"))(
                start, items.Length, TypeOf<T>(), from, _world);
        }
    }

    /// <summary>Sends each rank its run of the items, and receives a run from each.</summary>
    public void Exchange<T>(T[] sent, int[] sentCounts, T[] received, int[] receivedCounts)
        where T : unmanaged
    {
        // MPI refuses a null buffer, and one that is both sent and received, so each empty one gets an address of its own.
        fixed (T* from = sent.Length > 0 ? sent : new T[1], to = received.Length > 0 ? received : new T[1])
        fixed (int* counts = sentCounts, starts = Starts(sentCounts))
        fixed (int* toCounts = receivedCounts, toStarts = Starts(receivedCounts))
        {
            ((delegate* unmanaged<void*, int*, int*, nint, void*, int*, int*, nint, nint, int>)Symbol("MPI_Alltoallv"))(
                from, counts, starts, TypeOf<T>(), to, toCounts, toStarts, TypeOf<T>(), _world);
        }
    }

    /// <summary>
    /// The names to try: each of Open MPI's by itself and within Homebrew's folders, and then those of other MPIs.
    /// </summary>
    public static IEnumerable<string> Candidates(string? homebrewPrefix)
    {
        string[] prefixes = string.IsNullOrEmpty(homebrewPrefix) ? HomebrewPrefixes : [homebrewPrefix, .. HomebrewPrefixes];
        var brewed = from prefix in prefixes
                     from folder in (string[])["lib", "opt/open-mpi/lib"]
                     from name in Names
                     select $"{prefix}/{folder}/{name}";
        return [.. Names, .. brewed, .. OtherNames];
    }

    /// <summary>Finalises MPI, if it was initialised here.</summary>
    public void End()
    {
        if (_isOwner)
        {
            ((delegate* unmanaged<int>)Symbol("MPI_Finalize"))();
        }
    }

    private static nint Load()
    {
        string? given = Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path ? path : null;
        foreach (string name in given is null ? Candidates(Environment.GetEnvironmentVariable("HOMEBREW_PREFIX")) : [given])
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                return NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _)
                    ? library
                    : throw new NotSupportedException(
                        $"{name} is not Open MPI, which is the only MPI that is supported. Name its libmpi in {PathVariable}.");
            }
        }

        throw new DllNotFoundException(given is null
            ? "Open MPI was not found. Install it (on Debian, openmpi-bin; with Homebrew, open-mpi), " +
              $"or name its libmpi in {PathVariable}."
            : $"Cannot load {given}, which {PathVariable} names. Give the path of Open MPI's libmpi.");
    }

    /// <summary>Under another MPI's launcher each process would think itself alone, and all would write the results.</summary>
    private static void RequireLauncher()
    {
        if (Array.TrueForAll(["OMPI_COMM_WORLD_SIZE", "PMIX_RANK"], name => Environment.GetEnvironmentVariable(name) is null))
        {
            throw new NotSupportedException("This process was not started by Open MPI. Put its mpirun before the command.");
        }
    }

    private static int[] Starts(int[] counts)
    {
        int[] starts = new int[counts.Length];
        for (int rank = 1; rank < counts.Length; rank++)
        {
            starts[rank] = starts[rank - 1] + counts[rank - 1];
        }

        return starts;
    }

    private nint TypeOf<T>()
        where T : unmanaged => sizeof(T) switch
        {
            sizeof(byte) => _byte,
            sizeof(int) => _int,
            sizeof(double) => _double,
            _ => throw new NotSupportedException($"No MPI type has the size of {typeof(T)}."),
        };

    private nint Symbol(string name) => NativeLibrary.GetExport(_library, name);

    private bool Flag(string function)
    {
        int flag;
        ((delegate* unmanaged<int*, int>)Symbol(function))(&flag);
        return flag != 0;
    }

    private int Ask(string function, nint communicator)
    {
        int answer;
        ((delegate* unmanaged<nint, int*, int>)Symbol(function))(communicator, &answer);
        return answer;
    }
}
