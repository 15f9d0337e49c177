using System.Runtime.InteropServices;

namespace Skerry.Core;

/// <summary>Arrays for whole tables. Their pages take up memory only once they are written.</summary>
internal static partial class LargeArray
{
    private const nuint HugePageBytes = 2 << 20;

    /// <summary>Linux's MADV_HUGEPAGE.</summary>
    private const int UseHugePages = 14;

    /// <summary>
    /// An array that the caller must fill. On Linux it asks for huge pages: with small ones, the page faults cost more than
    /// the filling. The advice is only a hint, so its failure is ignored.
    /// </summary>
    public static unsafe T[] Uninitialized<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateUninitializedArray<T>(length);
        var bytes = (nuint)length * (nuint)sizeof(T);
        if (bytes >= 2 * HugePageBytes && OperatingSystem.IsLinux())
        {
            fixed (T* first = array)
            {
                var start = ((nuint)first + HugePageBytes - 1) & ~(HugePageBytes - 1);
                var end = ((nuint)first + bytes) & ~(HugePageBytes - 1);
                _ = Advise(start, end - start, UseHugePages);
            }
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint start, nuint length, int advice);
}
