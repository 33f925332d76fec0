#!/usr/bin/perl
# Plays a file as the server to an unchanged Tangence::Client, which connects, subscribes to the root
# object's event "message", and prints the arguments of each as a line of JSON.
use v5.36;
use JSON::PP ();
use Tangence::Client;

@Listener::ISA = 'Tangence::Client';
sub Listener::tangence_write ( $self, $bytes ) { }

open my $in, '<:raw', $ARGV[0] or die "$ARGV[0]: $!\n";
my $bytes  = do { local $/; <$in> };
my $json   = JSON::PP->new->utf8->canonical;
my $client = bless {}, 'Listener';
my ( $subscription, $registry_answered );

$client->tangence_connected(
   on_root => sub ($root) {
      $subscription = $root->subscribe_event( message => on_fire => sub (@args) { say $json->encode( \@args ) } );
   },
   on_registry => sub (@) { $registry_answered = 1 },
);
$client->tangence_readfrom($bytes);
die $subscription->failure if $subscription->is_failed;
die "the client still waits for the registry\n" unless $registry_answered;
die "the last message is cut short\n" if length $bytes;
