using System.Net;
using System.Net.Sockets;

namespace Boids.Gpu.IO;

/// <summary>The outputs tcp://HOST:PORT and unix:PATH.</summary>
internal static class SocketTarget
{
    private const string Tcp = "tcp:", Unix = "unix:";

    private static readonly TimeSpan ConnectTime = TimeSpan.FromSeconds(10);

    public static bool Is(string target) => Has(target, Tcp) || Has(target, Unix);

    public static EndPoint Parse(string target)
    {
        if (Has(target, Tcp))
        {
            return Uri.TryCreate(target, UriKind.Absolute, out Uri? address) &&
                address is { Port: > 0, PathAndQuery: "/", Host: not "" }
                ? new DnsEndPoint(address.IdnHost, address.Port)
                : throw new BadInputException($"'{target}' is not a TCP address. Write it as tcp://HOST:PORT.");
        }

        try
        {
            return new UnixDomainSocketEndPoint(target[Unix.Length..]);
        }
        catch (ArgumentException error)
        {
            throw new BadInputException(
                $"'{target}' is not a socket address. Write it as unix:PATH, with 1 to about 100 characters.", error);
        }
    }

    /// <exception cref="BadInputException">Nothing listens there.</exception>
    public static Socket Connect(string target, CancellationToken stopping)
    {
        EndPoint address = Parse(target);
        Socket socket = address is UnixDomainSocketEndPoint
            ? new(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
            : new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            socket.ConnectAsync(address).WaitAsync(ConnectTime, stopping).GetAwaiter().GetResult();
            return socket;
        }
        catch (Exception error)
        {
            socket.Dispose();
            if (error is not (SocketException or TimeoutException))
                throw;
            string cause =
                error is SocketException { SocketErrorCode: SocketError.AddressNotAvailable or SocketError.ConnectionRefused }
                ? "nothing is listening there"
                : error.Message.TrimEnd('.');
            throw new BadInputException($"Cannot connect to {target}: {cause}. Start the reader first.", error);
        }
    }

    private static bool Has(string target, string scheme) => target.StartsWith(scheme, StringComparison.OrdinalIgnoreCase);
}
