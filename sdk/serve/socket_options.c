/* SPDX-License-Identifier: BSD-2-Clause */
#include "sdk/serve/socket_options.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

/* The checksum coverage of UDP-Lite, for sending and for receiving. */
#define COVERAGE_OPTIONS 10, 11

#define LEVEL(level, ...)                                                                          \
    {                                                                                              \
        level, (const int[])                                                                       \
        {                                                                                          \
            __VA_ARGS__, 0                                                                         \
        }                                                                                          \
    }

/* Plain values all. Other options take pointers or descriptors, or change the host's firewall. */
static const struct {
    int level;
    const int *names;
} levels[] = {
    LEVEL(IPPROTO_TCP, TCP_CORK, TCP_NODELAY, TCP_MAXSEG, TCP_KEEPIDLE, TCP_KEEPINTVL, TCP_KEEPCNT,
          TCP_DEFER_ACCEPT, TCP_INFO, TCP_QUICKACK, TCP_USER_TIMEOUT, TCP_FASTOPEN,
          TCP_NOTSENT_LOWAT, TCP_SYNCNT, TCP_LINGER2, TCP_WINDOW_CLAMP),
    LEVEL(SOL_SOCKET, SO_REUSEADDR, SO_REUSEPORT, SO_TYPE, SO_ERROR, SO_BROADCAST, SO_SNDBUF,
          SO_RCVBUF, SO_KEEPALIVE, SO_OOBINLINE, SO_LINGER, SO_RCVLOWAT, SO_SNDLOWAT, SO_RCVTIMEO,
          SO_SNDTIMEO, SO_ACCEPTCONN, SO_PROTOCOL, SO_DOMAIN, SO_DONTROUTE, SO_TIMESTAMP,
          SO_TIMESTAMPNS),
    LEVEL(IPPROTO_IP, IP_TOS, IP_TTL, IP_RECVERR, IP_MULTICAST_TTL, IP_MULTICAST_LOOP,
          IP_MULTICAST_IF, IP_ADD_MEMBERSHIP, IP_DROP_MEMBERSHIP, IP_PKTINFO, IP_RECVTOS,
          IP_RECVTTL, IP_MTU, IP_MTU_DISCOVER, IP_BIND_ADDRESS_NO_PORT),
    LEVEL(IPPROTO_IPV6, IPV6_V6ONLY, IPV6_TCLASS, IPV6_UNICAST_HOPS, IPV6_RECVERR, IPV6_RECVPKTINFO,
          IPV6_RECVHOPLIMIT, IPV6_RECVTCLASS, IPV6_MULTICAST_IF, IPV6_MULTICAST_HOPS,
          IPV6_MULTICAST_LOOP, IPV6_JOIN_GROUP, IPV6_LEAVE_GROUP, IPV6_MTU, IPV6_MTU_DISCOVER,
          IPV6_DONTFRAG),
    LEVEL(IPPROTO_UDPLITE, COVERAGE_OPTIONS),
};

bool socket_option_is_plain(int level, int name)
{
    for (size_t i = 0; i < sizeof(levels) / sizeof(levels[0]); i++)
        for (const int *next = levels[i].names; levels[i].level == level && *next; next++)
            if (*next == name)
                return true;
    return false;
}
