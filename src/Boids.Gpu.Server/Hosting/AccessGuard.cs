using System.Net;
using System.Security.Cryptography;
using System.Text;
using Boids.Gpu.Scenarios;
using Microsoft.AspNetCore.Authorization;

namespace Boids.Gpu.Server;

/// <summary>Keeps out other web sites, and callers without the token.</summary>
internal sealed class AccessGuard(ServerSettings settings)
{
    private const string Bearer = "Bearer ", BearerProtocol = "bearer.";

    /// <summary>A foreign Host is how DNS rebinding looks, and a foreign Origin is another site's script or form.</summary>
    public Task CheckSource(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (!IsOurs(request.Host.Host))
            throw new Refusal(403, $"This service does not answer to '{Spelling.Excerpt(request.Host.Host)}'. Add it to allowed_hosts.");
        if (request.Headers.Origin is [_, ..] origins && origins.ToString() is var origin && !MayCall(origin, request.Host))
            throw new Refusal(403, $"Pages from '{Spelling.Excerpt(origin)}' may not call this service. Add it to allowed_origins.");
        return next(context);
    }

    public Task CheckToken(HttpContext context, RequestDelegate next)
    {
        if (settings.Token is not { } token || context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
            return next(context);

        // A browser can put no header on a WebSocket, and a query string would end up in logs.
        string header = context.Request.Headers.Authorization.ToString();
        string protocol = BearerProtocol + Convert.ToHexStringLower(Encoding.ASCII.GetBytes(token));
        if ((header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) && Same(header[Bearer.Length..].Trim(), token)) ||
            context.WebSockets.WebSocketRequestedProtocols.Any(offered => Same(offered, protocol)))
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = "Bearer";
        throw new Refusal(401, header == "" ? "This service needs its token, as 'Authorization: Bearer TOKEN'." : "The token is wrong.");
    }

    private static bool Same(string given, string secret) =>
        CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private bool IsOurs(string host) =>
        ServerSettings.IsLoopback(host) || settings.AllowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase) ||
        (settings.Token is not null &&
            (IPAddress.TryParse(host, out _) || host.Equals(Environment.MachineName, StringComparison.OrdinalIgnoreCase)));

    // Either scheme, since a proxy in front may speak HTTPS.
    private bool MayCall(string origin, HostString host) =>
        ((string[])[$"http://{host}", $"https://{host}", .. settings.AllowedOrigins]).Contains(origin, StringComparer.OrdinalIgnoreCase);
}
